package dev.costate.formats;

/** Input that cannot be used. The message gives the place and the cause, and needs no stack trace beside it. */
public final class FormatException extends IllegalArgumentException {
    private static final long serialVersionUID = 1L;

    /** An error at a place such as {@code model.toml} or {@code --set solve.rtol}. */
    public FormatException(String place, String cause) {
        super(place + ": " + cause);
    }

    /** An error on a line of a file, counted from 1. */
    public FormatException(String file, int line, String cause) {
        this(file + ":" + line, cause);
    }
}
