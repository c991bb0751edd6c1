package dev.costate.ode;

import java.io.Serializable;
import java.util.List;
import java.util.ServiceLoader;

/**
 * Other processes that can share an ensemble's work. The Spark integration provides one. Results have the bits of a
 * local run, because the scenarios keep their blocks, and sums their order.
 */
public interface Cluster extends AutoCloseable {
    /** Work that is sent to each process once, and is then called there from several threads. */
    interface Worker<Q, R> extends Serializable {
        /** The same request must give the same reply, since the work of a lost process is done again. */
        R work(Q request);
    }

    /** How {@link #connect} finds an implementation, through {@link ServiceLoader}. */
    interface Provider {
        Cluster connect(String master);
    }

    /** Connects through the integration that is on the class path. */
    static Cluster connect(String master) {
        return ServiceLoader.load(Provider.class)
                .findFirst()
                .orElseThrow(() -> new ModelException(
                        "a cluster needs dev.costate:costate-spark and its dependencies on the class path"))
                .connect(master);
    }

    /** How many requests it can work on at once. */
    int slots();

    /** The replies, in the order of the requests. What the worker throws is thrown here. */
    <Q extends Serializable, R extends Serializable> List<R> map(Worker<Q, R> worker, List<Q> requests);

    @Override
    void close();
}
