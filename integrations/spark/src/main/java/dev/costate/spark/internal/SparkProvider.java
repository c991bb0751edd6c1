package dev.costate.spark.internal;

import dev.costate.ode.Cluster;
import dev.costate.spark.SparkCluster;

/** Lets {@link Cluster#connect} find Spark. */
public final class SparkProvider implements Cluster.Provider {
    @Override
    public Cluster connect(String master) {
        return SparkCluster.connect(master);
    }
}
