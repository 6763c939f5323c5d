package angel.drive;

import static java.nio.charset.StandardCharsets.UTF_8;

import angel.graph.tree.TreePath;
import java.io.IOException;
import java.io.OutputStream;
import java.io.OutputStreamWriter;
import java.io.Writer;
import java.util.Iterator;

/** What a browser shows for a folder: a link to each member. */
final class FolderPage {
    static final String CONTENT_TYPE = "text/html; charset=utf-8";

    private FolderPage() {}

    static void write(TreePath path, Shown folder, OutputStream out) throws IOException {
        Writer page = new OutputStreamWriter(out, UTF_8);
        String title = Markup.text(path.toString());
        page.write("<!DOCTYPE html>\n<title>" + title + "</title>\n<h1>" + title + "</h1>\n<ul>\n");
        if (!path.isRoot()) {
            page.write(line(Hrefs.of(path.parent(), true), "../", ""));
        }
        String folderHref = Hrefs.of(path, true);
        for (Iterator<Shown> members = folder.members().iterator(); members.hasNext(); ) {
            Shown member = members.next();
            String name = member.name();
            boolean isFolder = member.item().isFolder();
            page.write(line(
                    Hrefs.member(folderHref, name, isFolder),
                    isFolder ? name + "/" : name,
                    WindowsNames.isUnusable(name) ? " (Windows cannot open this name)" : ""));
        }
        page.write("</ul>\n");
        // Closed only on success: closing tells the client that the page is complete.
        page.close();
    }

    private static String line(String href, String label, String remark) {
        return "<li><a href=\"" + href + "\">" + Markup.text(label) + "</a>" + remark + "</li>\n";
    }
}
