package dev.costate.spark;

import dev.costate.ode.Cluster;
import dev.costate.ode.ModelException;
import java.io.File;
import java.io.IOException;
import java.io.Serializable;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.apache.spark.SparkConf;
import org.apache.spark.SparkException;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.broadcast.Broadcast;

/** A {@link Cluster} of Spark's executors. Spark repeats the work of one that is lost. */
public final class SparkCluster implements Cluster {
    /** The jars that an executor needs. The others read files and draw reports, which only the driver does. */
    private static final Pattern NEEDED = Pattern.compile(".*(costate-|asm-\\d|hipparchus-|jspecify-).*\\.jar");

    private final JavaSparkContext context;
    private final boolean owned;
    private final Map<Worker<?, ?>, Broadcast<byte[]>> sent = new LinkedHashMap<>(RemoteCall.WORKERS_KEPT, 1, true);

    private SparkCluster(JavaSparkContext context, boolean owned) {
        this.context = context;
        this.owned = owned;
    }

    /** On a context whose executors have Costate's jars. Closing this leaves the context running. */
    public static SparkCluster of(JavaSparkContext context) {
        return new SparkCluster(context, false);
    }

    /** Starts a context, and sends Costate's jars to its executors. System properties named spark.* outrank the defaults: no web interface, and loopback only for a local master. */
    public static SparkCluster connect(String master) {
        SparkConf settings = new SparkConf()
                .setMaster(master)
                .setIfMissing("spark.app.name", "costate")
                .setIfMissing("spark.ui.enabled", "false")
                .setIfMissing("spark.ui.showConsoleProgress", "false")
                .setIfMissing(
                        "spark.executor.extraJavaOptions",
                        "--add-modules=jdk.incubator.vector -Djdk.incubator.vector.VECTOR_ACCESS_OOB_CHECK=0 -XX:MaxTrivialSize=16");
        if (master.startsWith("local")) {
            settings.setIfMissing("spark.driver.host", "127.0.0.1")
                    .setIfMissing("spark.driver.bindAddress", "127.0.0.1");
        }
        if (!master.matches("local(\\[.*])?")) {
            List<Path> needed = Arrays.stream(
                            System.getProperty("java.class.path").split(File.pathSeparator, -1))
                    .filter(entry -> !entry.isEmpty())
                    .map(entry -> Path.of(entry).toAbsolutePath())
                    .filter(entry -> Files.isDirectory(entry)
                            || NEEDED.matcher(String.valueOf(entry.getFileName()))
                                    .matches())
                    .toList();
            // Folders of classes, as in a development tree, cannot be sent. The executors must then see the same files.
            if (needed.stream().anyMatch(Files::isDirectory)) {
                settings.setIfMissing(
                        "spark.executor.extraClassPath",
                        needed.stream().map(Path::toString).collect(Collectors.joining(File.pathSeparator)));
            } else {
                settings.setIfMissing(
                        "spark.jars",
                        needed.stream().map(entry -> entry.toUri().toString()).collect(Collectors.joining(",")));
            }
        }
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
            replies = context.parallelize(new ArrayList<>(requests), requests.size())
                    .map(new RemoteCall<Q, R>(context.sc().applicationId(), send(worker)))
                    .collect();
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
        if (owned) {
            context.close();
        } else {
            sent.values().forEach(Broadcast::destroy);
        }
        sent.clear();
    }

    private void requireRunning() {
        if (context.sc().isStopped()) {
            String cause =
                    "Spark has stopped on '" + context.master() + "': it was closed, or its executors could not start";
            throw new UncheckedIOException(cause, new IOException(cause));
        }
    }

    /** Spark itself frees a broadcast that is forgotten here. */
    private synchronized Broadcast<byte[]> send(Worker<?, ?> worker) {
        Broadcast<byte[]> broadcast =
                sent.computeIfAbsent(worker, unused -> context.broadcast(RemoteCall.serialise(worker)));
        if (sent.size() > RemoteCall.WORKERS_KEPT) {
            sent.remove(sent.keySet().iterator().next());
        }
        return broadcast;
    }

    private static String firstLine(Exception failure) {
        return String.valueOf(failure.getMessage()).lines().findFirst().orElse("");
    }
}
