package dev.costate.spark;

import dev.costate.ode.Cluster;
import dev.costate.ode.ModelException;
import java.io.IOException;
import java.io.Serializable;
import java.io.UncheckedIOException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apache.spark.SparkConf;
import org.apache.spark.SparkException;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.broadcast.Broadcast;

/** A {@link Cluster} of Spark's executors. Spark repeats the work of one that is lost. */
public final class SparkCluster implements Cluster {
    private final JavaSparkContext context;
    private final boolean ownsContext;
    /** The workers that were sent most recently, with the least recently used first. */
    private final Map<Worker<?, ?>, Broadcast<byte[]>> broadcasts =
            new LinkedHashMap<>(RemoteCall.WORKERS_KEPT, 1, true);

    private SparkCluster(JavaSparkContext context, boolean ownsContext) {
        this.context = context;
        this.ownsContext = ownsContext;
    }

    /** Uses a context whose executors have Costate's jars. Closing this leaves the context running. */
    public static SparkCluster of(JavaSparkContext context) {
        return new SparkCluster(context, false);
    }

    /**
     * Starts a context, and sends Costate's jars to its executors. System properties named spark.* outrank the defaults: no
     * web interface, no limit on results, and loopback only for a local master.
     */
    public static SparkCluster connect(String master) {
        SparkConf settings = SparkSettings.forMaster(master);
        try {
            return new SparkCluster(new JavaSparkContext(settings), true);
        } catch (Exception refusal) { // Scala throws checked exceptions without declaring them.
            throw new ModelException("Spark cannot start on '" + master + "': " + firstLine(refusal));
        }
    }

    @Override
    public int slots() {
        requireRunning();
        return context.defaultParallelism();
    }

    @Override
    public <Q extends Serializable, R extends Serializable> List<R> map(Worker<Q, R> worker, List<Q> requests) {
        List<RemoteCall.Reply<R>> replies;
        try {
            replies =
                    Replies.fetch(context, new RemoteCall<Q, R>(context.sc().applicationId(), send(worker)), requests);
        } catch (Exception failure) {
            requireRunning();
            if (failure instanceof RuntimeException own && !(failure.getCause() instanceof SparkException)) {
                throw own;
            }
            throw new UncheckedIOException("Spark gave up on the job: " + firstLine(failure), new IOException(failure));
        }
        return replies.stream().map(RemoteCall.Reply::orThrow).toList();
    }

    @Override
    public synchronized void close() {
        if (ownsContext) {
            context.close();
        } else {
            broadcasts.values().forEach(Broadcast::destroy);
        }
        broadcasts.clear();
    }

    private void requireRunning() {
        if (context.sc().isStopped()) {
            String cause =
                    "Spark has stopped on '" + context.master() + "': it was closed, or its executors could not start";
            throw new UncheckedIOException(cause, new IOException(cause));
        }
    }

    /** Broadcasts a worker, unless it was sent before. Spark itself frees a broadcast that is forgotten here. */
    private synchronized Broadcast<byte[]> send(Worker<?, ?> worker) {
        Broadcast<byte[]> broadcast =
                broadcasts.computeIfAbsent(worker, unused -> context.broadcast(RemoteCall.serialise(worker)));
        if (broadcasts.size() > RemoteCall.WORKERS_KEPT) {
            broadcasts.remove(broadcasts.keySet().iterator().next());
        }
        return broadcast;
    }

    private static String firstLine(Exception failure) {
        return String.valueOf(failure.getMessage()).lines().findFirst().orElse("");
    }
}
