package dev.costate.cli;

import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.WRITE;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.HashSet;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Tells other jobs that a folder is in use. It is the operating system's lock on a hidden file, so a job that was
 * killed holds none. Where the file system has no locks, every job gets the folder.
 */
final class FolderLock implements AutoCloseable {
    private static final String NAME = ".costate.lock";

    /**
     * Closing any channel to a file drops the whole process's lock on it, so a file that we hold is never opened again.
     */
    private static final Set<Path> HELD_BY_THIS_PROCESS = new HashSet<>();

    private final Path file;
    private final Thread onInterrupt = new Thread(this::release);
    private @Nullable FileChannel channel;

    private FolderLock(Path file) {
        this.file = file;
    }

    /** Takes a folder that exists, or gives null if another job has it. */
    static @Nullable FolderLock tryTake(Path folder) {
        var lock = new FolderLock(folder.resolve(NAME));
        try {
            lock = new FolderLock(folder.toRealPath().resolve(NAME));
            return lock.acquire() ? lock : null;
        } catch (IOException noLocksHere) {
            return lock;
        }
    }

    static boolean isTaken(Path folder) {
        if (!Files.exists(folder.resolve(NAME))) {
            return false;
        }
        try (FolderLock lock = tryTake(folder)) {
            return lock == null;
        }
    }

    private boolean acquire() throws IOException {
        synchronized (HELD_BY_THIS_PROCESS) {
            if (HELD_BY_THIS_PROCESS.contains(file)) {
                return false;
            }
            while (channel == null) {
                FileChannel opened = FileChannel.open(file, CREATE, WRITE);
                Object identity = identity();
                if (!tryLock(opened)) {
                    opened.close();
                    return false;
                }
                // The job before us deletes the file as it ends, and a lock on a deleted file keeps nobody out.
                if (Files.exists(file) && Objects.equals(identity, identity())) {
                    channel = opened;
                } else {
                    opened.close();
                }
            }
            HELD_BY_THIS_PROCESS.add(file);
            Runtime.getRuntime().addShutdownHook(onInterrupt);
            return true;
        }
    }

    private static boolean tryLock(FileChannel opened) {
        try {
            return opened.tryLock() != null;
        } catch (IOException noLocksHere) {
            return true;
        }
    }

    private @Nullable Object identity() throws IOException {
        try {
            return Files.readAttributes(file, BasicFileAttributes.class).fileKey();
        } catch (NoSuchFileException deleted) {
            return null;
        }
    }

    @Override
    public void close() {
        release();
        try {
            Runtime.getRuntime().removeShutdownHook(onInterrupt);
        } catch (IllegalStateException alreadyEnding) {
            // The hook finds nothing left to do.
        }
    }

    private void release() {
        synchronized (HELD_BY_THIS_PROCESS) {
            FileChannel held = channel;
            if (held == null) {
                return;
            }
            channel = null;
            HELD_BY_THIS_PROCESS.remove(file);
            try (held) {
                Files.deleteIfExists(file);
            } catch (IOException leftBehind) {
                // A file that nobody has locked is in nobody's way.
            }
        }
    }
}
