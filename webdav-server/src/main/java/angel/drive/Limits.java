package angel.drive;

import java.time.Duration;

/** What one request, or all clients together, may ask of the drive. The manual's page on limits repeats these. */
final class Limits {
    /** Uploads and downloads together. Each holds a few blocks in memory, so this bounds the heap. */
    static final int TRANSFERS = 32;

    /** Fewer, so that slow uploads leave room for downloads, and slow downloads for uploads. */
    static final int TRANSFERS_ONE_WAY = 24;

    static final int LISTINGS = 12;

    /** Slow clients can hold those of transfers and listings. The rest serve short requests and the sockets. */
    static final int THREADS = TRANSFERS + LISTINGS + 8;

    /** An answer up to this length fits the socket's buffers, so no reader can make it last. It needs no turn. */
    static final int SHORT_ANSWER_BYTES = 64 * 1024;

    static final int WAITING_REQUESTS = 128;

    /** How long a download or a listing waits while no turn for it comes free. */
    static final Duration TURN_WAIT = Duration.ofMinutes(1);

    /** Each may hold an unfinished head in memory. */
    static final int WAITING_CONNECTIONS = 256;

    /** In a row on one connection. A client that never read the refusals would otherwise come to hold a thread. */
    static final int FAILED_SIGN_INS = 10;

    /** A sender has its grace, and a second more for each kibibyte. */
    static final long NANOS_PER_BYTE = 1_000_000_000L / 1024;

    static final Duration BODY_GRACE = Duration.ofMinutes(2);

    /** How long a connection may stay silent. The time that the drive itself takes over a request does not count. */
    static final Duration IDLE_TIMEOUT = Duration.ofMinutes(2);

    /** How long to wait for the last, empty chunk of an upload whose announced bytes have all arrived. */
    static final Duration LAST_CHUNK_WAIT = Duration.ofSeconds(1);

    /** How long a client may go on sending a request that has been refused. */
    static final Duration DISCARD_TIME = Duration.ofSeconds(30);

    /** The request line and all headers. A MOVE can hold a percent-encoded path three times. */
    static final int HEADER_BYTES = 64 * 1024;

    static final int XML_BYTES = 128 * 1024;
    static final int XML_DEPTH = 32;

    /** A listing repeats each name that was asked for, once for every entry. */
    static final int PROPERTIES_PER_REQUEST = 256;

    /** A request for more ranges gets the whole file. */
    static final int RANGES = 64;

    static final int LOCKS = 4096;
    static final int LOCK_OWNER_CHARS = 2048;

    /** Office counts on this much time to refresh a lock. */
    static final Duration SHORTEST_LOCK = Duration.ofMinutes(3);

    /** How long a client that crashed can keep others from a file. */
    static final Duration LONGEST_LOCK = Duration.ofHours(1);

    /** How long a LOCK waits for a change that began before it. */
    static final Duration LOCK_WAIT = Duration.ofSeconds(2);

    /** A client whose Digest nonce was forgotten or has expired is given another, and repeats its request. */
    static final int NONCES = 1024;

    static final Duration NONCE_LIFE = Duration.ofHours(12);

    /** By how many requests with the same nonce one may be overtaken. */
    static final int NONCE_COUNTS = 64;

    /** How much a listing reads to supply missing checksums. Even a slow disk does it in rclone's 5 minutes. */
    static final long CHECKSUM_BYTES_PER_LISTING = 4L << 30;

    private Limits() {}
}
