package angel.drive;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;

/** The base of tests that send what a client is documented to send, where the client itself cannot be run. */
abstract class Replay extends DriveTest {
    static final String QUOTA = "<D:quota-available-bytes/><D:quota-used-bytes/>";

    /** Sends a request and requires its status. */
    Answer expect(int status, String method, String target, String body, String... headers) throws IOException {
        return expect(status, sendBody(method, target, body, headers));
    }

    static Answer expect(int status, Answer answer) {
        assertThat(answer.status()).as(answer.text()).isEqualTo(status);
        return answer;
    }

    /** The header by which a request shows that it holds the lock. The token is read from the body, as Finder does. */
    static String holding(Answer lock) {
        return "If: (<" + lock.davTexts("locktoken").get(0) + ">)";
    }

    static String releasing(Answer lock) {
        return "Lock-Token: <" + lock.davTexts("locktoken").get(0) + ">";
    }
}
