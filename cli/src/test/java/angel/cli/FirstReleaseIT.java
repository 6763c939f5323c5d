package angel.cli;

import static org.assertj.core.api.Assertions.assertThat;

import angel.node.erasure.Ciphertext;
import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** What the first release stored opens whole, and friends who still run it host this one and are hosted by it. */
class FirstReleaseIT extends Machines {
    private static final byte[] LARGE = Ciphertext.noise(3 << 20);
    private static final int SECRET_BYTES = 20_000;
    private static final byte[] NONE = {};

    private static List<String> firstLauncher;

    @BeforeAll
    static void findFirstRelease() throws IOException, InterruptedException {
        firstLauncher = List.of(FirstRelease.launcher().toString());
    }

    private Machine first(String name) {
        Machine machine = machine(name);
        machine.launchWith(firstLauncher);
        return machine;
    }

    private static void upgrade(Machine machine) {
        machine.launchWith(List.of(System.getProperty("angel.launcher")));
    }

    private static void start(Machine... machines) {
        Stream.of(machines).parallel().forEach(Machine::serve);
    }

    /** Through the API, which both releases have, and which spares a process. */
    private static JsonNode sync(Machine machine) {
        JsonNode synced = machine.post("sync", "");
        assertThat(synced.get("done").asBoolean()).as("%s", synced).isTrue();
        return synced;
    }

    /** A large file, and a small one with two versions. */
    private static void fill(Machine machine) {
        assertThat(machine.dav("PUT", "large", LARGE).statusCode()).isEqualTo(201);
        machine.put("notes", "first");
        machine.put("notes", "second");
    }

    private void assertFilled(Machine machine) {
        assertThat(machine.dav("GET", "large", NONE).body()).isEqualTo(LARGE);
        assertThat(machine.get("notes")).isEqualTo("second");
        JsonNode versions = machine.post("history", "{\"path\": \"/notes\"}");
        assertThat(versions).hasSize(2);
        Path past = folder.resolve(machine.folder.getFileName() + "-past");
        machine.post(
                "restore",
                "{\"path\": \"/notes\", \"to\": \"%s\", \"at\": %s, \"overwrite\": true}"
                        .formatted(past, versions.at("/1/time")));
        assertThat(past.resolve("notes")).hasContent("first");
    }

    private static void assertSound(Machine machine) {
        JsonNode checked = machine.post("check", "{\"deep\": true, \"acceptLoss\": false}");
        assertThat(checked.get("damaged").asLong()).as("%s", checked).isZero();
        assertThat(checked.get("lost")).isEmpty();
    }

    private static Machine recover(Machine fresh, String phrase, Object source) {
        fresh.runWithInput(phrase, "recover", "--from", source.toString()).succeeded();
        return fresh;
    }

    @Test
    void itsHomeKilledWithUnsealedWritesOpensWithItsHistoryBackupAndThreshold() throws IOException {
        Machine owner = first("owner");
        Machine attic = first("attic");
        Machine desk = first("desk");
        String phrase = owner.init("owner");
        start(owner, attic, desk);
        owner.befriend(attic);
        owner.befriend(desk);
        Path documents = Files.createDirectory(folder.resolve("Documents"));
        Files.writeString(documents.resolve("thesis"), "draft");
        owner.json("backup", "add", documents.toString(), "--to", "/Documents", "--exclude", "*.tmp");
        owner.json("backup", "run");
        fill(owner);
        owner.json("config", "escrow.threshold", "2");
        sync(owner);
        assertThat(sync(owner).get("hostsCanLose").asInt())
                .as("under a threshold of two")
                .isZero();
        owner.put("unsealed", "only in the intent log");
        owner.kill();
        desk.kill();

        upgrade(owner);
        upgrade(desk);
        start(owner, desk);

        assertFilled(owner);
        assertThat(owner.get("unsealed")).isEqualTo("only in the intent log");
        assertThat(owner.get("Documents/thesis")).isEqualTo("draft");
        assertThat(owner.api("backups").at("/0/excludes/0").asText()).isEqualTo("*.tmp");
        Files.writeString(documents.resolve("thesis"), "final text");
        owner.json("backup", "run");
        sync(owner);
        assertSound(owner);
        owner.awaitSafe();
        assertThat(owner.api("status").get("hostsCanLose").asInt()).isZero();
        owner.kill();

        Machine fresh = recover(machine("fresh"), phrase, attic.peers());
        fresh.serve();
        assertFilled(fresh);
        assertThat(fresh.get("unsealed")).isEqualTo("only in the intent log");
        assertThat(fresh.get("Documents/thesis")).isEqualTo("final text");
    }

    @Test
    void itsExportAndItsTargetEachBringEverythingBack() throws IOException {
        Machine owner = first("owner");
        Machine attic = first("attic");
        String phrase = owner.init("owner");
        attic.init("attic");
        start(owner, attic);
        owner.befriend(attic);
        Path usb = folder.resolve("usb");
        Path export = folder.resolve("export");
        owner.json("target", "add", "usb", usb.toString());
        fill(owner);
        sync(owner);
        attic.json("friend", "export", "owner", export.toString());
        attic.kill();
        owner.kill();
        Path drawer = Files.move(usb, folder.resolve("drawer"));

        Machine fromExport = recover(machine("from-export"), phrase, export);
        fromExport.serve();
        assertFilled(fromExport);
        fromExport.kill();

        Machine fromTarget = recover(machine("from-target"), phrase, drawer);
        fromTarget.serve();
        assertFilled(fromTarget);
        fromTarget.put("later", "written by this release");
        fromTarget.apiPost("sync");
        assertThat(fromTarget.api("targets").at("/0/complete").asBoolean()).isTrue();
        assertSound(fromTarget);
    }

    @Test
    void itHostsThisReleaseThatHasInvitedIt() {
        Machine owner = machine("owner");
        Machine host = first("host");
        hostEraseAndRecover(owner, host, machine("fresh"));
    }

    @Test
    void itIsHostedByThisReleaseThatItHasInvited() {
        Machine owner = first("owner");
        Machine host = machine("host");
        hostEraseAndRecover(owner, host, first("fresh"));
    }

    @Test
    void itHearsAtOnceThatThisReleaseHasRemovedItAndStillRecovers() {
        Machine owner = first("owner");
        Machine host = machine("host");
        String phrase = owner.init("owner");
        start(owner, host);
        host.befriend(owner);
        fill(owner);
        sync(owner);
        owner.awaitSafe();

        host.json("friend", "remove", "owner");

        JsonNode status = owner.api("status");
        assertThat(status.get("state").asText()).isEqualTo("at-risk");
        assertThat(status.get("warnings").toString()).contains("ended the friendship");
        owner.kill();
        Machine fresh = recover(first("fresh"), phrase, host.peers());
        host.kill();
        fresh.serve();
        assertFilled(fresh);
    }

    private void hostEraseAndRecover(Machine owner, Machine host, Machine fresh) {
        String phrase = owner.init("owner");
        start(owner, host);
        host.befriend(owner);
        assertThat(owner.dav("PUT", "secret", Ciphertext.noise(SECRET_BYTES)).statusCode())
                .isEqualTo(201);
        sync(owner);
        Ciphertext secret = new Ciphertext().addFilesOver(SECRET_BYTES, owner.home);
        assertThat(secret.holders(host.home)).isNotEmpty();
        fill(owner);
        sync(owner);
        assertSound(owner);
        owner.awaitSafe();
        assertThat(owner.api("friends").at("/0/verified").asBoolean()).isTrue();

        owner.json("erase", "/secret", "--yes");
        assertThat(sync(owner).at("/erasures/0/final").asBoolean()).isTrue();
        assertThat(secret.holders(host.home)).isEmpty();
        owner.kill();

        recover(fresh, phrase, host.peers()).serve();
        assertFilled(fresh);
        assertThat(fresh.dav("GET", "secret", NONE).statusCode()).isEqualTo(404);
        fresh.awaitSafe();
    }
}
