package angel.peer;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.net.InetAddress;
import java.net.NetworkInterface;
import java.net.URI;
import java.net.URISyntaxException;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Pattern;
import org.apache.hc.client5.http.classic.methods.HttpGet;
import org.apache.hc.client5.http.classic.methods.HttpPost;
import org.apache.hc.core5.http.ContentType;
import org.apache.hc.core5.http.io.entity.ByteArrayEntity;
import org.bitlet.weupnp.GatewayDevice;
import org.bitlet.weupnp.GatewayDeviceHandler;
import org.bitlet.weupnp.NameValueHandler;
import org.jspecify.annotations.Nullable;

/** What a UPnP router can be asked about TCP ports. Nothing that it says leads a request to another host. */
final class Router {
    static final int CONFLICT = 718;

    private static final Pattern SERVICE = Pattern.compile("urn:schemas-upnp-org:service:WAN(IP|PPP)Connection:[0-9]");
    private static final String OCTET = "(25[0-5]|2[0-4][0-9]|1[0-9]{2}|[1-9]?[0-9])";
    private static final Pattern IPV4 = Pattern.compile("(" + OCTET + "\\.){3}" + OCTET);
    private static final int ONLY_PERMANENT_LEASES = 725;

    /** The router understood, and said no. */
    static final class Refusal extends IOException {
        private final int code;

        Refusal(int code) {
            super("UPnP error " + code);
            this.code = code;
        }
    }

    /** Where an outside port leads. */
    enum Use {
        FREE,
        OURS,
        TAKEN
    }

    private final URI control;
    private final String service;
    private final String client;

    private Router(URI control, String service, String client) {
        this.control = control;
        this.service = service;
        this.client = client;
    }

    /** Reads the description that {@code sender} has pointed to. {@code own} is this machine's address beside it. */
    static Router describedAt(String location, InetAddress sender, InetAddress own) throws IOException {
        try {
            URI description = on(sender, new URI(location));
            GatewayDevice device = new GatewayDevice();
            RouterHttp.exchange(new HttpGet(description), new GatewayDeviceHandler(device));
            String service = stripped(device.getServiceType());
            if (!SERVICE.matcher(service).matches()) {
                throw new IOException("It is no router.");
            }
            String base = stripped(device.getURLBase());
            URI root = (base.isEmpty() ? description : new URI(base)).resolve(new URI("/"));
            return new Router(
                    on(sender, root.resolve(new URI(stripped(device.getControlURL())))), service, own.getHostAddress());
        } catch (URISyntaxException e) {
            throw new IOException("It names something that is no URL.", e);
        }
    }

    private static URI on(InetAddress sender, URI url) throws IOException {
        if (!"http".equals(url.getScheme())
                || !sender.getHostAddress().equals(url.getHost())
                || url.getUserInfo() != null
                || url.getPort() > 65_535) {
            throw new IOException("It points away from itself.");
        }
        return url;
    }

    private static String stripped(@Nullable String text) {
        return Objects.requireNonNullElse(text, "").strip();
    }

    String host() {
        return control.getHost();
    }

    String client() {
        return client;
    }

    /** False once this machine has another address, when the router would go on forwarding to the old one. */
    boolean knowsThisMachine() throws IOException {
        return NetworkInterface.getByInetAddress(InetAddress.getByName(client)) != null;
    }

    /** Absent while it has none. */
    Optional<InetAddress> outsideAddress() throws IOException {
        String text;
        try {
            text = stripped(call("GetExternalIPAddress", "").get("NewExternalIPAddress"));
        } catch (Refusal e) {
            return Optional.empty();
        }
        // Anything but four numbers would be looked up as a name.
        return IPV4.matcher(text).matches()
                ? Optional.of(InetAddress.getByName(text)).filter(address -> !address.isAnyLocalAddress())
                : Optional.empty();
    }

    Use use(int outside, int inside) throws IOException {
        try {
            Map<String, String> entry = call("GetSpecificPortMappingEntry", naming(outside));
            return stripped(entry.get("NewInternalClient")).equals(client)
                            && stripped(entry.get("NewInternalPort")).equals(String.valueOf(inside))
                    ? Use.OURS
                    : Use.TAKEN;
        } catch (Refusal e) {
            // Routers differ in how they say that there is no such entry. If there is one, adding is refused too.
            return Use.FREE;
        }
    }

    /** Also renews. A router that has no leases keeps the mapping until it is removed. */
    void map(int outside, int inside, Duration lease) throws IOException {
        try {
            call(
                    "AddPortMapping",
                    naming(outside)
                            + argument("NewInternalPort", inside)
                            + argument("NewInternalClient", client)
                            + argument("NewEnabled", 1)
                            + argument("NewPortMappingDescription", "Angel")
                            + argument("NewLeaseDuration", lease.toSeconds()));
        } catch (Refusal e) {
            if (e.code != ONLY_PERMANENT_LEASES || lease.isZero()) {
                throw e;
            }
            map(outside, inside, Duration.ZERO);
        }
    }

    void unmap(int outside) throws IOException {
        call("DeletePortMapping", naming(outside));
    }

    private static String naming(int outside) {
        return argument("NewRemoteHost", "") + argument("NewExternalPort", outside) + argument("NewProtocol", "TCP");
    }

    private static String argument(String name, Object value) {
        return "<%s>%s</%s>".formatted(name, value, name);
    }

    private Map<String, String> call(String action, String arguments) throws IOException {
        String envelope = """
                <?xml version="1.0"?>
                <s:Envelope xmlns:s="http://schemas.xmlsoap.org/soap/envelope/" \
                s:encodingStyle="http://schemas.xmlsoap.org/soap/encoding/">\
                <s:Body><u:%s xmlns:u="%s">%s</u:%s></s:Body></s:Envelope>
                """.formatted(action, service, arguments, action);
        HttpPost request = new HttpPost(control);
        request.setHeader("SOAPAction", "\"%s#%s\"".formatted(service, action));
        request.setEntity(new ByteArrayEntity(envelope.getBytes(UTF_8), ContentType.TEXT_XML));
        Map<String, String> answer = new HashMap<>();
        if (RouterHttp.exchange(request, new NameValueHandler(answer))) {
            return answer;
        }
        String code = stripped(answer.get("errorCode"));
        throw code.matches("[0-9]{3}")
                ? new Refusal(Integer.parseInt(code))
                : new IOException("It failed without saying why.");
    }
}
