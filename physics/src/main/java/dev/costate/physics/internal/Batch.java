package dev.costate.physics.internal;

import dev.costate.formats.CheckpointFormat;
import dev.costate.ode.Cluster;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.UUID;
import java.util.function.DoubleConsumer;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Works through many rows in chunks, and can note each finished chunk in a file, from which it resumes after an interruption.
 *
 * <p>That file is a {@link CheckpointFormat} log whose key is a digest of the work. An entry holds the rows of one chunk, each
 * as an int count and that many doubles.
 */
public record Batch(@Nullable Path checkpoint, DoubleConsumer progress) {
    public static final Batch PLAIN = new Batch(null, share -> {});

    /** The magic text follows its length, which is 13, in two bytes. */
    private static final byte[] MAGIC = "\0\rcostate batch".getBytes(StandardCharsets.US_ASCII);

    private static final int VERSION = 1;
    private static final int CHUNK = 4096;

    /** The task names the work, with all its settings. The file is deleted at the end. */
    public List<double[]> run(String task, List<double[]> rows, UnaryOperator<List<double[]>> work) {
        return run(task, rows, CHUNK, work);
    }

    /** Gives each of the cluster's slots one chunk at a time. */
    public List<double[]> run(
            String task, List<double[]> rows, Cluster cluster, Cluster.Worker<double[][], double[][]> worker) {
        return run(task, rows, CHUNK * cluster.slots(), round -> onCluster(round, cluster, worker));
    }

    private static List<double[]> onCluster(
            List<double[]> rows, Cluster cluster, Cluster.Worker<double[][], double[][]> worker) {
        List<double[][]> chunks = new ArrayList<>();
        for (int first = 0; first < rows.size(); first += CHUNK) {
            chunks.add(slice(rows, first, CHUNK).toArray(double[][]::new));
        }
        List<double[]> results = new ArrayList<>();
        for (double[][] reply : cluster.map(worker, chunks)) {
            results.addAll(Arrays.asList(reply));
        }
        return results;
    }

    private List<double[]> run(String task, List<double[]> rows, int size, UnaryOperator<List<double[]>> work) {
        List<double[]> results = new ArrayList<>();
        try (CheckpointFormat.Log log = resume(task, rows, results)) {
            while (results.size() < rows.size()) {
                List<double[]> chunk = work.apply(slice(rows, results.size(), size));
                results.addAll(chunk);
                if (log != null) {
                    log.append(encode(chunk));
                }
                progress.accept((double) results.size() / rows.size());
            }
        } catch (IOException failure) {
            throw new UncheckedIOException(
                    checkpoint + ": cannot keep the checkpoint: " + failure.getMessage(), failure);
        }
        // A file that cannot be deleted does no harm, as it holds the results of this very work.
        var unused = checkpoint != null && checkpoint.toFile().delete();
        return results;
    }

    /** Adds what the checkpoint holds of this work to the results. It returns null if no checkpoint is kept. */
    private CheckpointFormat.@Nullable Log resume(String task, List<double[]> rows, List<double[]> results)
            throws IOException {
        if (checkpoint == null) {
            return null;
        }
        String digest = task + " " + UUID.nameUUIDFromBytes(encode(rows));
        return CheckpointFormat.of("batch checkpoint", MAGIC, VERSION)
                .openLog(checkpoint, digest, entry -> results.addAll(decode(entry)));
    }

    private static List<double[]> slice(List<double[]> rows, int first, int most) {
        return rows.subList(first, Math.min(rows.size(), first + most));
    }

    private static byte[] encode(List<double[]> rows) {
        int length = 0;
        for (double[] row : rows) {
            length += Integer.BYTES + Double.BYTES * row.length;
        }
        ByteBuffer buffer = ByteBuffer.allocate(length);
        for (double[] row : rows) {
            buffer.putInt(row.length);
            for (double value : row) {
                buffer.putDouble(value);
            }
        }
        return buffer.array();
    }

    private static List<double[]> decode(byte[] entry) {
        List<double[]> rows = new ArrayList<>();
        ByteBuffer buffer = ByteBuffer.wrap(entry);
        while (buffer.hasRemaining()) {
            double[] row = new double[buffer.getInt()];
            for (int i = 0; i < row.length; i++) {
                row[i] = buffer.getDouble();
            }
            rows.add(row);
        }
        return rows;
    }
}
