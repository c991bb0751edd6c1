package dev.costate.formats;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.nio.file.StandardOpenOption.CREATE_NEW;
import static java.nio.file.StandardOpenOption.WRITE;

import dev.costate.formats.internal.files.ScratchFile;
import dev.costate.formats.internal.text.Messages;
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

/**
 * Writes files whole or not at all: a reader, a crash or a full disk never meets half a file, and what was there before
 * survives a failure. Missing folders are created. A failure raises an {@link UncheckedIOException} whose message names
 * the file and the cause. Under an {@link InputGuard}, no file that the job has read is replaced.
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
                InputGuard.requireNoInput(file);
                replace(file.toRealPath(), content);
            } else if (Files.exists(file)) {
                // Renaming over a pipe or a device would destroy it.
                try (OutputStream out = Files.newOutputStream(file)) {
                    content.writeTo(out);
                }
            } else {
                createFolder(file.toAbsolutePath().resolveSibling(""));
                // A path such as new/../model.toml leads to its file only once the folder exists.
                InputGuard.requireNoInput(file);
                replace(file, content);
            }
        } catch (IOException e) {
            throw new UncheckedIOException(file + ": cannot write the file: " + Messages.reason(e), e);
        }
    }

    /** Copies a file with its permissions and its date. */
    public static void copy(Path source, Path target) {
        InputGuard.requireNoInput(target);
        try (ScratchFile scratch = ScratchFile.in(target.toAbsolutePath().resolveSibling(""))) {
            Files.copy(source, scratch.path(), StandardCopyOption.COPY_ATTRIBUTES);
            Files.move(scratch.path(), target, StandardCopyOption.ATOMIC_MOVE);
        } catch (IOException e) {
            throw new UncheckedIOException(source + ": cannot copy the file: " + Messages.reason(e), e);
        }
    }

    /** Free text cut down to what is safe as the name of a file. */
    public static String safeName(String text) {
        var safe = new StringBuilder();
        String name = text.strip();
        for (int i = 0; i < Math.min(name.length(), LONGEST_NAME); i++) {
            char c = name.charAt(i);
            boolean isInnerPunctuation = i > 0 && (c == '-' || c == '.');
            safe.append(Character.isLetterOrDigit(c) || isInnerPunctuation ? c : '_');
        }
        return safe.isEmpty() ? "_" : safe.toString();
    }

    /** Creates a folder and proves that it takes a file, or raises a {@link FormatException}. Call before long work. */
    public static void prepareFolder(Path folder) {
        try {
            createFolder(folder);
            try (ScratchFile probe = ScratchFile.in(folder)) {
                Files.write(probe.path(), new byte[BUFFER_BYTES], CREATE_NEW, WRITE);
            }
        } catch (IOException e) {
            var failure = new FormatException(folder.toString(), "cannot write results here: " + Messages.reason(e));
            failure.initCause(e);
            throw failure;
        }
    }

    private static void replace(Path file, Content<OutputStream> content) throws IOException {
        // Files.createTempFile would make the result readable by its owner alone.
        try (ScratchFile reserved = ScratchFile.in(file.toAbsolutePath().resolveSibling(""))) {
            Path scratch = reserved.path();
            try (FileChannel channel = FileChannel.open(scratch, CREATE_NEW, WRITE)) {
                copyPermissions(file, scratch);
                var out = new BufferedOutputStream(Channels.newOutputStream(channel), BUFFER_BYTES);
                content.writeTo(out);
                out.flush();
                channel.force(false);
            }
            Files.move(scratch, file, StandardCopyOption.ATOMIC_MOVE);
        }
    }

    /** Gives the scratch file the permissions of the file that it will replace, if there is one. */
    private static void copyPermissions(Path file, Path scratch) throws IOException {
        var earlier = Files.getFileAttributeView(file, PosixFileAttributeView.class);
        if (earlier == null || !Files.exists(file)) {
            return;
        }
        var permissions = earlier.readAttributes().permissions();
        // Some mounted file systems refuse any change of mode, so ask only when there is one.
        if (!permissions.equals(Files.getPosixFilePermissions(scratch))) {
            Files.setPosixFilePermissions(scratch, permissions);
        }
    }

    /** JDK 17's createDirectories refuses a link to a folder. */
    private static void createFolder(Path folder) throws IOException {
        if (!Files.isDirectory(folder)) {
            Files.createDirectories(folder);
        }
    }
}
