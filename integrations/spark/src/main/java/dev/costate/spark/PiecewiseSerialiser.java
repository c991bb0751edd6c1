package dev.costate.spark;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.io.OutputStream;
import java.io.SequenceInputStream;
import java.util.Enumeration;
import java.util.Iterator;
import java.util.function.Consumer;

/** Serialises an object into pieces of a bounded size, since neither an array nor a result of Spark's holds more than 2 GB. */
final class PiecewiseSerialiser extends OutputStream {
    private final int pieceBytes;
    private final Consumer<byte[]> sink;
    private final ByteArrayOutputStream piece = new ByteArrayOutputStream();

    private PiecewiseSerialiser(int pieceBytes, Consumer<byte[]> sink) {
        this.pieceBytes = pieceBytes;
        this.sink = sink;
    }

    static void split(Object value, int pieceBytes, Consumer<byte[]> sink) throws IOException {
        try (var out = new ObjectOutputStream(new PiecewiseSerialiser(pieceBytes, sink))) {
            out.writeObject(value);
        }
    }

    /** Reads an object back from the next {@code count} pieces, taking each only when it is needed. */
    @SuppressWarnings("JdkObsolete") // SequenceInputStream takes its streams lazily only from an Enumeration.
    static Object join(Iterator<byte[]> pieces, int count) throws IOException, ClassNotFoundException {
        Enumeration<InputStream> streams = new Enumeration<>() {
            private int taken;

            @Override
            public boolean hasMoreElements() {
                return taken < count;
            }

            @Override
            public InputStream nextElement() {
                taken++;
                return new ByteArrayInputStream(pieces.next());
            }
        };
        try (var in = new ObjectInputStream(new SequenceInputStream(streams))) {
            return in.readObject();
        }
    }

    @Override
    public void write(int oneByte) {
        write(new byte[] {(byte) oneByte}, 0, 1);
    }

    @Override
    public void write(byte[] bytes, int offset, int length) {
        int written = 0;
        while (written < length) {
            int part = Math.min(length - written, pieceBytes - piece.size());
            piece.write(bytes, offset + written, part);
            written += part;
            if (piece.size() == pieceBytes) {
                emitPiece();
            }
        }
    }

    @Override
    public void close() {
        if (piece.size() > 0) {
            emitPiece();
        }
    }

    private void emitPiece() {
        sink.accept(piece.toByteArray());
        piece.reset();
    }
}
