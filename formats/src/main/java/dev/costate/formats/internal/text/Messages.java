package dev.costate.formats.internal.text;

import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.nio.file.NoSuchFileException;

/** Pieces of error messages. */
public final class Messages {
    private static final int LONGEST_QUOTE = 60;

    private Messages() {}

    /** The user's text in quotes, on one line and short enough to read. */
    public static String quote(String text) {
        boolean cut = text.length() > LONGEST_QUOTE;
        var quoted = new StringBuilder();
        StringLiterals.append(quoted, cut ? text.substring(0, LONGEST_QUOTE) + "..." : text);
        return quoted.toString();
    }

    /** Why a file operation failed; the JDK's own message is often just the path. */
    public static String reason(IOException e) {
        if (e instanceof NoSuchFileException) {
            return "it does not exist";
        }
        if (e instanceof AccessDeniedException) {
            return "permission denied";
        }
        if (e instanceof FileAlreadyExistsException inTheWay) {
            return inTheWay.getFile() + " is a file, not a folder";
        }
        if (e instanceof FileSystemException system && system.getReason() != null) {
            return system.getReason();
        }
        return String.valueOf(e.getMessage());
    }
}
