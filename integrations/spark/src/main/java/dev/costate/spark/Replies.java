package dev.costate.spark;

import java.io.IOException;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import org.apache.spark.HashPartitioner;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import scala.Tuple2;

/**
 * Brings replies of any size to the driver, whatever {@code spark.driver.maxResultSize} allows one job. Most come back with
 * their tasks. Those that are too large for that are computed once more, and fetched piece by piece through a shuffle, which
 * would slow every small job if it were the only way.
 */
final class Replies {
    private static final int PIECE_BYTES = 16 << 20;
    private static final long MOST_BYTES_WITH_A_TASK = 256 << 20;

    /** What a task returns: its reply's pieces, or only their count if the reply is too large. */
    private static final class TaskResult implements Serializable {
        private final ArrayList<byte[]> pieces = new ArrayList<>();
        private final long mostBytes;
        private long bytes;
        private int count;

        TaskResult(long mostBytes) {
            this.mostBytes = mostBytes;
        }

        void add(byte[] piece) {
            count++;
            bytes += piece.length;
            pieces.add(piece);
            if (!isWhole()) {
                pieces.clear();
            }
        }

        boolean isWhole() {
            return bytes <= mostBytes;
        }
    }

    /** A request whose reply needs the shuffle. Each piece has its own partition, from {@code first} on. */
    private record OversizedRequest<Q>(Q request, int first, int count) implements Serializable {}

    private Replies() {}

    /** Returns the replies in the order of the requests. */
    static <Q extends Serializable, R> List<RemoteCall.Reply<R>> fetch(
            JavaSparkContext context, RemoteCall<Q, R> call, List<Q> requests)
            throws IOException, ClassNotFoundException {
        long setting = context.getConf().getSizeAsBytes("spark.driver.maxResultSize", "1g");
        // Spark counts its own records against the limit too. A limit of 0 is none.
        long jobBytes = setting > 0 ? setting / 2 : Long.MAX_VALUE;
        long taskBytes = Math.min(MOST_BYTES_WITH_A_TASK, jobBytes / Math.max(1, requests.size()));
        int pieceBytes = (int) Math.max(1, Math.min(PIECE_BYTES, jobBytes));
        List<TaskResult> results = tasks(context, requests)
                .map(request -> {
                    var result = new TaskResult(taskBytes);
                    PiecewiseSerialiser.split(call.call(request), pieceBytes, result::add);
                    return result;
                })
                .collect();

        Iterator<byte[]> shuffled = shuffleOversized(context, call, requests, results, pieceBytes);
        List<RemoteCall.Reply<R>> replies = new ArrayList<>();
        for (TaskResult result : results) {
            @SuppressWarnings("unchecked") // The pieces were made from a reply of this type.
            var reply = (RemoteCall.Reply<R>)
                    PiecewiseSerialiser.join(result.isWhole() ? result.pieces.iterator() : shuffled, result.count);
            replies.add(reply);
            result.pieces.clear();
        }
        return replies;
    }

    /** Computes the replies that were too large once more, and gives all their pieces in order. */
    private static <Q> Iterator<byte[]> shuffleOversized(
            JavaSparkContext context,
            RemoteCall<Q, ?> call,
            List<Q> requests,
            List<TaskResult> results,
            int pieceBytes) {
        List<OversizedRequest<Q>> oversized = new ArrayList<>();
        int partitions = 0;
        for (int i = 0; i < results.size(); i++) {
            TaskResult result = results.get(i);
            if (!result.isWhole()) {
                oversized.add(new OversizedRequest<>(requests.get(i), partitions, result.count));
                partitions += result.count;
            }
        }
        if (oversized.isEmpty()) {
            return Collections.emptyIterator();
        }
        return tasks(context, oversized)
                .flatMapToPair(request -> numberedPieces(call, request, pieceBytes))
                .partitionBy(new HashPartitioner(partitions))
                .values()
                .toLocalIterator();
    }

    private static <T> JavaRDD<T> tasks(JavaSparkContext context, List<T> items) {
        return context.parallelize(new ArrayList<>(items), Math.max(1, items.size()));
    }

    private static <Q> Iterator<Tuple2<Integer, byte[]>> numberedPieces(
            RemoteCall<Q, ?> call, OversizedRequest<Q> oversized, int pieceBytes)
            throws IOException, ClassNotFoundException {
        List<Tuple2<Integer, byte[]>> pieces = new ArrayList<>();
        PiecewiseSerialiser.split(
                call.call(oversized.request),
                pieceBytes,
                piece -> pieces.add(new Tuple2<>(oversized.first + pieces.size(), piece)));
        if (pieces.size() != oversized.count) {
            throw new IOException("a worker gave two different replies to one request");
        }
        return pieces.iterator();
    }
}
