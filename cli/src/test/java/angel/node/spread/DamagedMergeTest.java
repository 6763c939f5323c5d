package angel.node.spread;

import static org.assertj.core.api.Assertions.assertThat;

import angel.base.Folders;
import angel.base.LocalDisk;
import angel.graph.clone.Ref;
import angel.graph.clone.Replica;
import angel.node.Upkeep;
import java.net.InetAddress;
import java.nio.file.Path;
import java.util.Map;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;

class DamagedMergeTest extends Circles {
    @Test
    void acceptingTheLossOfAFolderGivesUpNoBranchThatCouldNotBeMergedIntoIt() {
        addHosts(1);
        write("/old", 10);
        owner.sync();
        Replica there = hosts.get(0)
                .node()
                .host()
                .facing(owner.node().keys().generation(), InetAddress.getLoopbackAddress())
                .replica(phrase.owner());
        Ref top = there.header(there.heads().get(0).root())
                .orElseThrow()
                .layout()
                .refs()
                .get(0);
        byte[] topFolder = there.header(top.id()).orElseThrow().bytes();
        owner.stop();
        LocalDisk disk = new LocalDisk();
        Map<Path, byte[]> image =
                Folders.files(owner.home).stream().collect(Collectors.toMap(file -> file, disk::readAll));
        owner.start();
        write("/new", 20);
        write("/rotten", 200_000);
        owner.sync();
        pass(6);
        Folders.damage(Folders.files(packs(hosts.get(0).home)).get(0), bytes -> {
            bytes[bytes.length / 2] ^= 1;
            return bytes;
        });
        owner.stop();
        Folders.files(owner.home).forEach(disk::delete);
        image.forEach(disk::replace);
        Folders.rot(packs(owner.home), topFolder);
        owner.start();

        Upkeep.Merge merge = new Upkeep.Merge(String.join(" ", phrase.words()));
        owner.api().call(Upkeep.MERGE, merge);
        assertThat(owner.api().call(Upkeep.CHECK, new Upkeep.Check(true, true)).lost())
                .containsExactly("/");
        owner.api().call(Upkeep.MERGE, merge);
        assertThat(owner.read("/new")).isEqualTo(files.get("/new"));
    }
}
