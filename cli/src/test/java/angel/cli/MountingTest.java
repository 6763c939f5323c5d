package angel.cli;

import static org.assertj.core.api.Assertions.assertThat;

import angel.admin.Route;
import angel.node.Platform;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class MountingTest {
    private static final Route.DriveAccess HTTP =
            new Route.DriveAccess("http://127.0.0.1:6222/", "angel", "secret", null, true);
    private static final Route.DriveAccess HTTPS =
            new Route.DriveAccess("https://127.0.0.1:6222/", "angel", "secret", "/my home/c.pem", true);

    @Test
    void windowsIsGivenItsOwnFormOfTheAddress() {
        assertThat(Mounting.steps(HTTP, Platform.WINDOWS)).contains("\\\\127.0.0.1@6222\\DavWWWRoot");
        assertThat(Mounting.steps(HTTPS, Platform.WINDOWS)).contains("\\\\127.0.0.1@SSL@6222\\DavWWWRoot");
    }

    @Test
    void linuxDesktopsAreGivenTheirOwnSchemes() {
        assertThat(Mounting.steps(HTTPS, Platform.UNIX))
                .contains(" davs://127.0.0.1:6222/", " webdavs://127.0.0.1:6222/");
    }

    @ParameterizedTest
    @EnumSource
    void everySystemIsToldToTrustTheCertificateOnlyIfThereIsOne(Platform platform) {
        assertThat(Mounting.steps(HTTPS, platform))
                .containsPattern("['\"]/my home/c.pem['\"]")
                .doesNotContain("secret");
        assertThat(Mounting.steps(HTTP, platform)).doesNotContain("cert");
    }
}
