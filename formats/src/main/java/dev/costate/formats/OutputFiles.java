package dev.costate.formats;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.nio.file.StandardOpenOption.CREATE_NEW;
import static java.nio.file.StandardOpenOption.WRITE;

import dev.costate.formats.internal.Messages;
import java.io.BufferedOutputStream;
import java.io.BufferedWriter;
import java.io.IOException;
import java.io.OutputStream;
import java.io.OutputStreamWriter;
import java.io.UncheckedIOException;
import java.io.Writer;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.PosixFileAttributeView;
import java.util.concurrent.ThreadLocalRandom;

/**
 * Writes files whole or not at all: a reader, a crash or a full disk never meets half a file, and what was there before
 * survives a failure. Missing folders are created. A failure raises an {@link UncheckedIOException} whose message names
 * the file and the cause.
 */
public final class OutputFiles {
    private static final int LONGEST_NAME = 60;
    private static final int BUFFER_BYTES = 1 << 16;

    /** Produces a file's content piece by piece. It must leave the sink open. */
    @FunctionalInterface
    public interface Content<S> {
        void writeTo(S sink) throws IOException;
    }

    private OutputFiles() {}

    /** Writes UTF-8 text. */
    public static void write(Path file, String text) {
        writeBytes(file, out -> out.write(text.getBytes(UTF_8)));
    }

    /** Streams UTF-8 text. */
    public static void writeText(Path file, Content<Writer> content) {
        writeBytes(file, out -> {
            Writer writer = new BufferedWriter(new OutputStreamWriter(out, UTF_8));
            content.writeTo(writer);
            writer.flush();
        });
    }

    /** Streams bytes. */
    public static void writeBytes(Path file, Content<OutputStream> content) {
        try {
            if (Files.isDirectory(file)) {
                throw new IOException("it is a folder");
            }
            if (Files.isRegularFile(file)) {
                replace(file.toRealPath(), content);
            } else if (Files.exists(file)) {
                // Renaming over a pipe or a device would destroy it.
                try (OutputStream out = Files.newOutputStream(file)) {
                    content.writeTo(out);
                }
            } else {
                createFolder(file.toAbsolutePath().resolveSibling(""));
                replace(file, content);
            }
        } catch (IOException e) {
            throw new UncheckedIOException(file + ": cannot write the file: " + Messages.reason(e), e);
        }
    }

    /** Free text cut down to what is safe as the name of a file. */
    public static String safeName(String text) {
        var safe = new StringBuilder();
        String name = text.strip();
        for (int i = 0; i < Math.min(name.length(), LONGEST_NAME); i++) {
            char c = name.charAt(i);
            safe.append(Character.isLetterOrDigit(c) || (i > 0 && (c == '-' || c == '.')) ? c : '_');
        }
        return safe.isEmpty() ? "_" : safe.toString();
    }

    /** Creates a folder and proves that it takes a file, or raises a {@link FormatException}. Call before long work. */
    public static void prepareFolder(Path folder) {
        try {
            createFolder(folder);
            Path probe = folder.resolve(scratchName());
            try {
                Files.write(probe, new byte[BUFFER_BYTES], CREATE_NEW, WRITE);
            } finally {
                Files.deleteIfExists(probe);
            }
        } catch (IOException e) {
            var failure = new FormatException(folder.toString(), "cannot write results here: " + Messages.reason(e));
            failure.initCause(e);
            throw failure;
        }
    }

    private static void replace(Path file, Content<OutputStream> content) throws IOException {
        // Files.createTempFile would make the result readable by its owner alone.
        Path scratch = file.resolveSibling(scratchName());
        try {
            try (FileChannel channel = FileChannel.open(scratch, CREATE_NEW, WRITE)) {
                var earlier = Files.getFileAttributeView(file, PosixFileAttributeView.class);
                if (earlier != null && Files.exists(file)) {
                    var permissions = earlier.readAttributes().permissions();
                    // Some mounted file systems refuse any change of mode, so ask only when there is one.
                    if (!permissions.equals(Files.getPosixFilePermissions(scratch))) {
                        Files.setPosixFilePermissions(scratch, permissions);
                    }
                }
                var out = new BufferedOutputStream(Channels.newOutputStream(channel), BUFFER_BYTES);
                content.writeTo(out);
                out.flush();
                channel.force(false);
            }
            Files.move(scratch, file, StandardCopyOption.ATOMIC_MOVE);
        } finally {
            Files.deleteIfExists(scratch);
        }
    }

    /** JDK 17's createDirectories refuses a link to a folder. */
    private static void createFolder(Path folder) throws IOException {
        if (!Files.isDirectory(folder)) {
            Files.createDirectories(folder);
        }
    }

    private static String scratchName() {
        return ".costate-" + Long.toHexString(ThreadLocalRandom.current().nextLong()) + ".tmp";
    }
}
