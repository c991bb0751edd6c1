package dev.costate.formats.internal.text;

/** Bounds on input, so that an absurd file gets a message before it exhausts the stack or the heap. */
public final class InputLimits {
    /** Levels of tables and lists inside one another. */
    public static final int DEPTH = 100;

    public static final String TOO_DEEP = "tables and lists are nested more than " + DEPTH + " deep";

    private static final int MEGABYTE = 1 << 20;
    private static final int LARGEST_FILE = 1000 * MEGABYTE;
    private static final int HEAP_PER_FILE_BYTE = 16;
    private static final int HEAP_PER_VALUE = 512;
    private static final String MORE_HEAP = "; a larger Java heap (-Xmx) raises this limit";

    private InputLimits() {}

    public static int fileBytes() {
        return (int) Math.min(LARGEST_FILE, Runtime.getRuntime().maxMemory() / HEAP_PER_FILE_BYTE);
    }

    public static String fileTooLarge() {
        int limit = fileBytes();
        return "the file is larger than the limit of " + limit / MEGABYTE + " MB"
                + (limit < LARGEST_FILE ? MORE_HEAP : "");
    }

    /** Values in one TOML or JSON document. */
    public static long values() {
        return Runtime.getRuntime().maxMemory() / HEAP_PER_VALUE;
    }

    public static String tooManyValues() {
        return "the file has more than " + values() + " values" + MORE_HEAP;
    }
}
