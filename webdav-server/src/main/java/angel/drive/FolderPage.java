package angel.drive;

import static java.nio.charset.StandardCharsets.UTF_8;

import angel.graph.tree.Item;
import angel.graph.tree.TreePath;
import java.io.IOException;
import java.io.OutputStream;
import java.io.OutputStreamWriter;
import java.io.Writer;

/** What a browser shows for a folder: a link to each member. */
final class FolderPage {
    static final String CONTENT_TYPE = "text/html; charset=utf-8";

    private FolderPage() {}

    static void write(TreePath folder, Iterable<Item> members, OutputStream out) throws IOException {
        Writer page = new OutputStreamWriter(out, UTF_8);
        String title = Markup.text(folder.toString());
        page.write("<!DOCTYPE html>\n<title>" + title + "</title>\n<h1>" + title + "</h1>\n<ul>\n");
        if (!folder.isRoot()) {
            page.write(link(Hrefs.of(folder.parent(), true), "../"));
        }
        for (Item member : members) {
            String href = Hrefs.of(folder.child(member.name()), member.isFolder());
            page.write(link(href, member.isFolder() ? member.name() + "/" : member.name()));
        }
        page.write("</ul>\n");
        // Closed only on success: closing tells the client that the page is complete.
        page.close();
    }

    private static String link(String href, String label) {
        return "<li><a href=\"" + href + "\">" + Markup.text(label) + "</a></li>\n";
    }
}
