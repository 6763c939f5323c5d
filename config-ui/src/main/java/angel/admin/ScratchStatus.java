package angel.admin;

/**
 * A scratch folder. It never counts as safe.
 *
 * @param keptSeconds for how long after its last change it is refreshed
 * @param until when that ends
 * @param rings how many friends' rings have all of it
 * @param needed how many it takes to read it
 * @param expectedSeconds how long it would last there if this machine stopped now
 */
public record ScratchStatus(
        String path, long keptSeconds, String until, boolean refreshed, int rings, int needed, long expectedSeconds) {}
