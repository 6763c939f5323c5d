package angel.node;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class MountingTest {
    private static final Mounting.Drive HTTP = new Mounting.Drive("http://127.0.0.1:6222/", "angel", null);
    private static final Mounting.Drive HTTPS =
            new Mounting.Drive("https://127.0.0.1:6222/", "angel", "/my home/c.pem");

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
        assertThat(Mounting.steps(HTTPS, platform)).containsPattern("['\"]/my home/c.pem['\"]");
        assertThat(Mounting.steps(HTTP, platform)).doesNotContain("cert");
    }
}
