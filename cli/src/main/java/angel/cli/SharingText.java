package angel.cli;

import angel.base.Sizes;
import angel.graph.backup.LocalNames;
import angel.shares.MountRoutes;
import angel.shares.Overview;
import angel.shares.ShareRoutes;
import java.util.List;
import java.util.stream.Collectors;

/** Shared folders in words. */
final class SharingText {
    private SharingText() {}

    private static String audience(ShareRoutes.Share share) {
        return share.isPublic() ? "everyone who has its link" : String.valueOf(share.with());
    }

    private static String amount(long files, long bytes) {
        return "%,d %s, %s".formatted(files, files == 1 ? "file" : "files", Sizes.format(bytes));
    }

    static String shared(ShareRoutes.Share share) {
        return "%s (%s) is shared with %s. %s\n\n%s"
                .formatted(
                        LocalNames.shown(share.path()),
                        amount(share.files(), share.bytes()),
                        audience(share),
                        share.isPublic()
                                ? "They read it with 'angel mount LINK PATH', and help keep it with 'angel mirror LINK':"
                                : "Send them this link, for 'angel mount LINK PATH':",
                        share.link());
    }

    static String unshared(List<ShareRoutes.Share> ended) {
        return ended.stream()
                        .map(share -> "%s is no longer shared with %s.\n"
                                .formatted(LocalNames.shown(share.path()), audience(share)))
                        .collect(Collectors.joining())
                + "Their nodes drop it when they hear of that. What they have copied out of it stays theirs.";
    }

    static String shares(List<ShareRoutes.Share> shares) {
        return shares.isEmpty()
                ? "Nothing is shared: see 'angel share --help'."
                : shares.stream().map(SharingText::line).collect(Collectors.joining("\n"));
    }

    private static String line(ShareRoutes.Share share) {
        String state = share.isPublic()
                ? "public, with %s copies asked for; mirrors known: %d".formatted(share.copies(), share.mirrors())
                : "with %s, who %s"
                        .formatted(
                                share.with(),
                                Boolean.TRUE.equals(share.delivered())
                                        ? "is up to date"
                                        : "is not known to be up to date");
        return "%s%s: %s; %s\n%s  %s"
                .formatted(
                        LocalNames.shown(share.path()),
                        share.deleted() ? " (deleted)" : "",
                        amount(share.files(), share.bytes()),
                        state,
                        share.trouble() == null ? "" : "  " + share.trouble() + "\n",
                        share.link());
    }

    static String mounts(List<MountRoutes.Folder> mounts) {
        return mounts.isEmpty()
                ? "No other owner's folder is mounted: see 'angel mount --help'. To mount the drive on this system, see 'angel drive'."
                : mounts.stream().map(SharingText::folder).collect(Collectors.joining("\n"));
    }

    static String mirrors(Overview overview) {
        return (overview.mirrors().isEmpty()
                        ? "Nothing is mirrored: see 'angel mirror --help'."
                        : overview.mirrors().stream().map(SharingText::folder).collect(Collectors.joining("\n"))
                                + "\nReclaimed by leaving files to other mirrors: %s."
                                        .formatted(Sizes.format(overview.reclaimed())))
                + "\n"
                + promised(overview);
    }

    static String promised(Overview overview) {
        return overview.promisedFiles() == 0
                ? ""
                : "Files that stay for up to 30 days, because other mirrors count on them: %,d."
                        .formatted(overview.promisedFiles());
    }

    static String folder(MountRoutes.Folder folder) {
        String state = switch (folder.state()) {
            case "waiting" ->
                folder.trouble() != null ? "not here" : "no holder has sent it yet. Angel keeps trying while it runs";
            case "withdrawn" -> "no longer shared by its owner";
            default ->
                amount(folder.files(), folder.bytes())
                        + (folder.state().equals("fetching")
                                ? "; not all of it is known to be here yet"
                                : folder.leftFiles() == 0
                                        ? "; all here"
                                        : "; other mirrors keep " + amount(folder.leftFiles(), folder.reclaimed()));
        };
        String path = folder.path();
        return "%s from %s: %s.%s%s%s"
                .formatted(
                        path == null
                                ? (folder.pinned() ? "Pinned mirror" : "Mirror")
                                        + (folder.name().isEmpty() ? "" : " of " + folder.name())
                                : LocalNames.shown(path) + (folder.deleted() ? " (deleted)" : "") + ",",
                        folder.owner(),
                        state,
                        folder.lastHeard() == null ? "" : " Last compared at %s.".formatted(folder.lastHeard()),
                        folder.trouble() == null ? "" : "\n  " + folder.trouble(),
                        path == null ? "\n  " + folder.link() : "");
    }
}
