package dev.costate.formats;

import dev.costate.formats.internal.files.TextDecoder;
import dev.costate.formats.internal.text.InputLimits;
import dev.costate.formats.internal.text.Messages;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;

/** The one way in which text files are read. */
public final class TextFiles {
    private TextFiles() {}

    /**
     * A file's text, without a byte-order mark and with every line end as {@code \n}. UTF-8, UTF-16, UTF-32 and Western
     * text in Windows-1252 are recognised; other code pages, binary data and files too large for the heap are refused.
     */
    public static String read(Path file) {
        String source = file.toString();
        if (Files.isDirectory(file)) {
            throw new FormatException(source, "this is a folder, where a file is needed");
        }
        InputGuard.protect(file);
        int limit = InputLimits.fileBytes();
        try (InputStream in = Files.newInputStream(file)) {
            if (Files.size(file) <= limit) {
                // A pipe has no size until it has been read.
                byte[] bytes = in.readNBytes(limit + 1);
                if (bytes.length <= limit) {
                    return TextDecoder.decode(bytes, source);
                }
            }
            throw new FormatException(source, InputLimits.fileTooLarge());
        } catch (IOException e) {
            var failure = new FormatException(source, "cannot read the file: " + Messages.reason(e));
            failure.initCause(e);
            throw failure;
        }
    }
}
