package dev.costate.physics.internal.hdf5;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.channels.NonWritableChannelException;
import java.nio.channels.SeekableByteChannel;

/** The channel through which jHDF reads a file, so that it meets the headers as {@link Hdf5Headers} presents them. */
final class Hdf5Channel implements SeekableByteChannel {
    private final FileChannel file;
    private final Hdf5Headers headers;
    private long position;

    /** The base is the position of the HDF5 signature. */
    Hdf5Channel(FileChannel file, long base) {
        this.file = file;
        this.headers = new Hdf5Headers(file, base);
    }

    @Override
    public int read(ByteBuffer into) throws IOException {
        if (position >= size()) {
            return -1;
        }
        ByteBuffer bytes = headers.read(position, into.remaining());
        int count = bytes.remaining();
        into.put(bytes);
        position += count;
        return count;
    }

    @Override
    public long position() {
        return position;
    }

    @Override
    public SeekableByteChannel position(long next) {
        position = next;
        return this;
    }

    @Override
    public long size() throws IOException {
        return file.size();
    }

    @Override
    public int write(ByteBuffer from) {
        throw new NonWritableChannelException();
    }

    @Override
    public SeekableByteChannel truncate(long size) {
        throw new NonWritableChannelException();
    }

    @Override
    public boolean isOpen() {
        return file.isOpen();
    }

    @Override
    public void close() throws IOException {
        file.close();
    }
}
