package angel.drive;

import static org.eclipse.jetty.http.HttpStatus.CREATED_201;
import static org.eclipse.jetty.http.HttpStatus.NO_CONTENT_204;
import static org.eclipse.jetty.http.HttpStatus.UNSUPPORTED_MEDIA_TYPE_415;

import angel.graph.tree.Metadata;
import angel.graph.tree.Written;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.time.Instant;
import java.util.Optional;

/** PUT: the body becomes the file's content, whatever type it claims to have. */
final class PutMethod implements DriveMethod {
    private final GuardedTree changes;

    PutMethod(GuardedTree changes) {
        this.changes = changes;
    }

    @Override
    public void serve(DriveRequest request, HttpServletResponse response) throws IOException {
        if (request.header("Content-Range").isPresent()) {
            throw Refusal.badRequest("The drive cannot write part of a file: upload all of it.");
        }
        if (!request.header("Content-Encoding").orElse("identity").equalsIgnoreCase("identity")) {
            throw new Refusal(UNSUPPORTED_MEDIA_TYPE_415, "The drive takes uploads only without a Content-Encoding.")
                    .withHeader("Accept-Encoding", "identity");
        }
        if (request.endsInSlash()) {
            throw Refusal.notAllowed("An address that ends in a slash is a folder's, and cannot take a file.");
        }
        Optional<Instant> modified = ClientTimes.inHeader(request);
        Checksums claimed = request.header("OC-Checksum").map(Checksums::parse).orElse(Checksums.NONE);
        var metadata = new Metadata(modified.orElse(null), claimed.attributes());
        Written written = claimed.isEmpty()
                ? changes.write(request, request.getInputStream(), metadata)
                : writeVerified(request, claimed, metadata);
        if (modified.isPresent()) {
            ClientTimes.acknowledge(response);
        }
        response.setStatus(written.created() ? CREATED_201 : NO_CONTENT_204);
        response.setHeader("ETag", Representation.entityTag(written.item()));
    }

    /** rclone sends SHA1 and then compares MD5, so both are worked out while the content passes. */
    private Written writeVerified(DriveRequest request, Checksums claimed, Metadata metadata) throws IOException {
        var content = new ChecksummedStream(request.getInputStream(), claimed);
        Written written = changes.write(request, content, metadata);
        if (!claimed.isComplete()) {
            changes.annotate(request.path(), written.item(), content.found().amendment());
        }
        return written;
    }
}
