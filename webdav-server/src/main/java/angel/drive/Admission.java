package angel.drive;

import java.util.List;
import javax.net.ssl.SSLContext;
import org.jspecify.annotations.Nullable;

/**
 * Who gets into the drive, and how.
 *
 * @param otherHosts the names, beside those of loopback, by which clients may call the drive
 * @param tls with it the drive speaks HTTPS, and without it HTTP
 */
public record Admission(
        String user,
        String password,
        List<String> otherHosts,
        @Nullable SSLContext tls) {
    @Override
    public String toString() {
        return "Admission for " + user;
    }
}
