package dev.costate.spark;

import dev.costate.ode.Cluster;
import dev.costate.ode.ModelException;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.io.Serializable;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import org.apache.spark.api.java.function.Function;
import org.apache.spark.broadcast.Broadcast;
import org.jspecify.annotations.Nullable;

/** One task. Its executor keeps the worker between tasks, and with it the compiled kernels. */
final class RemoteCall<Q, R> implements Function<Q, RemoteCall.Reply<R>> {
    static final int WORKERS_KEPT = 8;

    /** This executor's workers, by application and broadcast, with the least recently used first. */
    private static final Map<String, Object> WORKERS = new LinkedHashMap<>(WORKERS_KEPT, 1, true);

    /** A worker's refusal comes back as a value, because Spark would try again and then bury it. */
    record Reply<R>(@Nullable R value, @Nullable RuntimeException refusal) implements Serializable {
        R orThrow() {
            if (refusal != null) {
                throw refusal;
            }
            return Objects.requireNonNull(value);
        }
    }

    private final String application;
    private final Broadcast<byte[]> worker;

    RemoteCall(String application, Broadcast<byte[]> worker) {
        this.application = application;
        this.worker = worker;
    }

    static byte[] serialise(Cluster.Worker<?, ?> worker) {
        var bytes = new ByteArrayOutputStream();
        try (var out = new ObjectOutputStream(bytes)) {
            out.writeObject(worker);
        } catch (IOException failure) {
            throw new ModelException(
                    "the model cannot be sent to another process, because it holds a " + failure.getMessage());
        }
        return bytes.toByteArray();
    }

    @Override
    public Reply<R> call(Q request) throws IOException, ClassNotFoundException {
        Cluster.Worker<Q, R> local = localWorker();
        try {
            return new Reply<>(local.work(request), null);
        } catch (RuntimeException refusal) {
            return new Reply<>(null, refusal);
        }
    }

    @SuppressWarnings("unchecked") // The bytes were made from a worker of this type.
    private Cluster.Worker<Q, R> localWorker() throws IOException, ClassNotFoundException {
        String key = application + " " + worker.id();
        synchronized (WORKERS) {
            Object found = WORKERS.get(key);
            if (found == null) {
                try (var in = new ObjectInputStream(new ByteArrayInputStream(worker.value()))) {
                    found = in.readObject();
                }
                WORKERS.put(key, found);
                if (WORKERS.size() > WORKERS_KEPT) {
                    WORKERS.remove(WORKERS.keySet().iterator().next());
                }
            }
            return (Cluster.Worker<Q, R>) found;
        }
    }
}
