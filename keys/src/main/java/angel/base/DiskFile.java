package angel.base;

/** An open file, which many threads may use at once. None of them may be interrupted: that closes it. */
public interface DiskFile extends AutoCloseable {
    /** Returns the number of bytes read, which is less than {@code length} only at the end of the file. */
    int read(long position, byte[] into, int offset, int length);

    void write(long position, byte[] bytes);

    long size();

    void truncate(long size);

    /** Returns once everything written so far would survive a loss of power. */
    void sync();

    @Override
    void close();
}
