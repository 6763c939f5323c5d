package angel.node.spread;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import angel.admin.FriendRoutes;
import angel.admin.FriendStatus;
import angel.base.Folders;
import angel.base.LocalDisk;
import angel.node.Origin;
import angel.node.TargetRoutes;
import java.nio.file.Path;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;

class DiskContractTest extends HostContract {
    private final LocalDisk local = new LocalDisk();

    @Override
    void add() {
        addTarget("usb", disk("usb"));
    }

    @Override
    Path home() {
        return folder.resolve("usb");
    }

    /** What is left is the bare mount point. */
    @Override
    void leave() {
        local.rename(home(), folder.resolve("drawer"));
        local.createFolders(home());
    }

    @Override
    void comeBack() {
        assertThat(home()).isEmptyDirectory();
        local.rename(folder.resolve("drawer"), home());
    }

    @Override
    Origin source() {
        return new Origin.Folder(home());
    }

    @Test
    void unpluggedInTheMiddleOfATransferItLosesNothing() {
        write("/more", 3_000_000);
        AtomicInteger writes = new AtomicInteger();
        owner.disk.watch(step -> {
            if (step.file().startsWith(packs(home())) && writes.incrementAndGet() == 6) {
                leave();
            }
        });
        assertThat(trySync()).isFalse();
        comeBack();
        owner.sync();
        assertThat(check().damaged()).isZero();
    }

    @Test
    void carriedToAFriendItSavesTheNetworkAndIsOnlyRead() {
        addHosts(1);
        Map<Path, Long> before = Folders.files(home()).stream()
                .collect(Collectors.toMap(file -> file, file -> file.toFile().lastModified()));
        assertThat(hosts.get(0)
                        .api()
                        .call(FriendRoutes.IMPORT, new FriendRoutes.Export("owner", home().toString()))
                        .complete())
                .isTrue();
        assertThat(Folders.files(home()))
                .hasSameSizeAs(before.keySet())
                .allMatch(file -> file.toFile().lastModified() == before.get(file));
        owner.sync();
        assertThat(owner.status().friends().get(1)).matches(host -> host.verified() && host.transferred() < 20_000);
    }

    @Test
    void anotherDiskInItsPlaceIsNotTakenForIt() {
        leave();
        addTarget("twin", disk("usb"));
        assertThat(trySync()).isFalse();
        assertThat(owner.status().friends()).extracting(FriendStatus::reachable).containsExactly(false, true);
        addTarget("usb", disk("drawer"));
        owner.sync();
    }

    @Test
    void aPlaceThatWillNotDoIsRefusedAndLeftAsItIs() {
        assertThatThrownBy(() -> addTarget("x", disk("unmounted/angel")))
                .hasMessageContaining("that its disk is mounted");
        assertThatThrownBy(() -> addTarget("x", disk("owner/inside"))).hasMessageContaining("apart from Angel's home");
        assertThatThrownBy(() -> addTarget("x", disk("usb/inner")))
                .hasMessageContaining("inside or around the target usb");
        local.createFolders(folder.resolve("used/photos"));
        assertThatThrownBy(() -> addTarget("x", disk("used"))).hasMessageContaining("holds other files");
        assertThatThrownBy(() -> addTarget("USB", disk("new"))).hasMessageContaining("choose another name");
        assertThat(local.list(folder)).hasSize(3);
        owner = neighbours.add("stranger");
        owner.init();
        assertThatThrownBy(() -> addTarget("x", disk("usb"))).hasMessageContaining("another phrase");
    }

    @Test
    void noErasureWaitsForOneThatWasWiped() {
        owner.api().call(TargetRoutes.REMOVE, new TargetRoutes.Remove("usb", false));
        add();
        owner.api().call(TargetRoutes.REMOVE, new TargetRoutes.Remove("usb", true));
        assertThat(Folders.bytes(home())).isLessThan(10_000);
        owner.erase("/small");
        assertThat(owner.erasures().get(0).isFinal()).isTrue();
    }
}
