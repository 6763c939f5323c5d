package angel.node.erasure;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import angel.base.LocalDisk;
import angel.graph.clone.GraphObject;
import angel.graph.clone.Ref;
import angel.graph.clone.Refusal;
import angel.graph.share.Edition;
import angel.graph.share.Library;
import angel.graph.share.ShareId;
import angel.keys.secret.Phrase;
import angel.peer.Lender;
import angel.peer.ShareLink;
import angel.peer.Tidings;
import angel.shares.MountRoutes;
import angel.shares.ShareRoutes;
import java.net.InetAddress;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HexFormat;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What a reader or a host of a shared folder can open, given every byte that any node ever wrote and all its own keys. */
class SharedSecretsTest {
    private static final List<String> SHARED = List.of("shared-name", "shared-content", "changed-content");
    private static final List<String> PRIVATE = List.of(
            "outside-name",
            "outside-content",
            "deleted-name",
            "deleted-content",
            "earlier-content",
            "later-name",
            "later-content");

    private final Hoard hoard = new Hoard();
    private final Set<Edition> editions = new LinkedHashSet<>();
    private Neighbours nodes;
    private Resident owner;
    private Resident reader;
    private Resident host;
    private Phrase ownersPhrase;
    private Phrase readersPhrase;
    private Phrase hostsPhrase;
    private String link;

    @BeforeEach
    void shareChangeAndUnshare(@TempDir Path folder) {
        nodes = new Neighbours(folder);
        owner = nodes.add("owner");
        reader = nodes.add("reader");
        host = nodes.add("host");
        Resident other = nodes.add("other");
        nodes.all().forEach(hoard::watch);
        ownersPhrase = owner.init();
        readersPhrase = reader.init();
        hostsPhrase = host.init();
        other.init();
        List.of(reader, host, other).forEach(owner::befriend);

        owner.createFolder("/f");
        put("/outside-name", "outside-content");
        put("/f/deleted-name", "deleted-content");
        put("/f/shared-name", "earlier-content");
        owner.delete("/f/deleted-name");
        put("/f/shared-name", "shared-content");
        link = share("reader");
        share("other");
        reader.api().call(MountRoutes.MOUNT, new MountRoutes.Mount(link, "/in"));
        put("/f/shared-name", "changed-content");
    }

    @AfterEach
    void stop() {
        nodes.close();
        hoard.close();
    }

    private String share(String with) {
        String made = owner.api()
                .call(ShareRoutes.SHARE, new ShareRoutes.Request("/f", with, false, null))
                .link();
        noteEditions();
        return made;
    }

    private void put(String path, String text) {
        owner.write(path, text.getBytes(UTF_8));
        owner.sync();
        noteEditions();
    }

    private void noteEditions() {
        try (Library library = new Library(new LocalDisk(), owner.home, anyone -> Optional.empty())) {
            library.shelves().forEach(shelf -> editions.addAll(shelf.state().all()));
        }
    }

    /** The top keys that a link's key opens, of the editions of all shares. */
    private List<byte[]> topKeys(Collection<Edition> among) throws GeneralSecurityException {
        Primitives primitives = new Primitives();
        List<byte[]> keys = new ArrayList<>();
        for (Edition.Contents contents :
                among.stream().flatMap(edition -> edition.contents().stream()).toList()) {
            byte[] key = primitives.derive(
                    HexFormat.of().parseHex(ShareLink.parse(link).grant().key()),
                    "top " + contents.top().id().hex(),
                    0);
            keys.addAll(
                    new SealedMessages(primitives, List.of(HexFormat.of().parseHex(contents.sealedKey()))).open(key));
        }
        return keys;
    }

    private String openedWith(Phrase phrase, List<byte[]> keyFiles, List<byte[]> more) throws GeneralSecurityException {
        Hoarder hoarder = new Hoarder(hoard, phrase);
        hoarder.learn(Stream.concat(keyFiles.stream(), more.stream()).toList());
        return hoarder.opened().stream()
                .map(bytes -> new String(bytes, ISO_8859_1))
                .collect(Collectors.joining());
    }

    @Test
    void aReaderOpensTheFolderWhileItIsSharedAndNothingElseAndAHostNothing() throws GeneralSecurityException {
        owner.api().call(ShareRoutes.UNSHARE, new ShareRoutes.Request("/f", "reader", false, null));
        put("/f/later-name", "later-content");
        put("/f/shared-name", "later-content");

        assertThat(openedWith(readersPhrase, hoard.keyFilesEver(reader), topKeys(editions)))
                .contains(SHARED)
                .doesNotContain(PRIVATE);
        assertThat(openedWith(hostsPhrase, hoard.keyFilesEver(host), List.of()))
                .doesNotContain(SHARED)
                .doesNotContain(PRIVATE);
        assertThat(hoard.bytes().map(bytes -> new String(bytes, ISO_8859_1)).collect(Collectors.joining()))
                .doesNotContain(SHARED);
    }

    @Test
    void afterAnErasureNoKeyThatIsLeftOpensTheFileThoughItWasShared() throws GeneralSecurityException {
        put("/f/staying-name", "staying-content");
        owner.erase("/f/shared-name");
        owner.sync();
        nodes.run(12, Duration.ofSeconds(10));
        editions.clear();
        noteEditions();

        List<byte[]> keyFiles = hoard.keyFilesNow();
        assertThat(openedWith(ownersPhrase, keyFiles, topKeys(editions)))
                .contains("staying-content")
                .doesNotContain(SHARED);
        String inKeyFiles = keyFiles.stream().map(HexFormat.of()::formatHex).collect(Collectors.joining());
        assertThat(inKeyFiles.split(ShareLink.parse(link).share().serial().hex(), -1))
                .as("one edition, in both slots, at the owner and its three hosts")
                .hasSize(1 + 2 * 4);
    }

    @Test
    void holdersGiveAFriendsFolderToThatFriendAlone() {
        ShareId share = ShareLink.parse(link).share();
        Ref top = editions.stream()
                .filter(edition -> edition.share().equals(share))
                .reduce((older, newer) -> newer)
                .flatMap(Edition::contents)
                .orElseThrow()
                .top();
        Resident stranger = nodes.add("stranger");
        stranger.init();

        for (Resident holder : List.of(owner, host)) {
            for (Resident caller : List.of(stranger, reader)) {
                Lender lender = holder.node()
                        .host()
                        .facing(caller.node().keys().generation(), InetAddress.getLoopbackAddress())
                        .lender();
                List<GraphObject> given = new ArrayList<>();
                lender.fetch(share, List.of(top), given::add);
                assertThat(given).hasSize(caller.equals(reader) ? 1 : 0);
                assertThat(lender.exchange(share, Tidings.NONE).editions()).hasSameSizeAs(given);
                assertThatThrownBy(() -> lender.elect(new byte[1])).isInstanceOf(Refusal.class);
            }
        }
    }
}
