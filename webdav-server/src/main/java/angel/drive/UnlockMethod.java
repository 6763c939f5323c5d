package angel.drive;

import static org.eclipse.jetty.http.HttpStatus.CONFLICT_409;
import static org.eclipse.jetty.http.HttpStatus.NO_CONTENT_204;

import jakarta.servlet.http.HttpServletResponse;
import java.util.regex.Pattern;

/** UNLOCK: releases the lock that the Lock-Token header names. */
final class UnlockMethod implements DriveMethod {
    /** A token without its angle brackets is just as clear. */
    private static final Pattern BRACKETS = Pattern.compile("^<|>$");

    private final LockTable locks;

    UnlockMethod(LockTable locks) {
        this.locks = locks;
    }

    @Override
    public void serve(DriveRequest request, HttpServletResponse response) {
        String token = request.header("Lock-Token")
                .map(header -> BRACKETS.matcher(header).replaceAll(""))
                .orElseThrow(() -> Refusal.badRequest("The request needs a Lock-Token header."));
        locks.release(locks.find(token, request.path())
                .orElseThrow(() -> new Refusal(
                        CONFLICT_409, "The lock has expired, or is not on this path: open the file again.")));
        response.setStatus(NO_CONTENT_204);
    }
}
