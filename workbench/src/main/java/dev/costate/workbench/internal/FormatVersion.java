package dev.costate.workbench.internal;

import dev.costate.formats.Node;

/** The {@code format} key of a stored file. */
public final class FormatVersion {
    private FormatVersion() {}

    /** Call it before reading other keys, which a newer release may have added or changed. */
    public static void require(Node format, int newest) {
        if (format.asLong() > newest) {
            throw format.error("this file has format " + format.asLong() + ", but this release of Costate reads format "
                    + newest + "; it needs a newer release");
        }
        format.asInt(1, newest);
    }
}
