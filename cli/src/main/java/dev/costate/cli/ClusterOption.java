package dev.costate.cli;

import dev.costate.ode.Cluster;
import dev.costate.ode.Simulation;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;

/** {@code --spark}. It connects when first asked, so that bad input is refused without the wait. */
final class ClusterOption implements AutoCloseable {
    private final OptionSpec master = Options.single(
            "--spark",
            "MASTER",
            String.class,
            "Share the work among Spark's executors, as in spark://host:7077 or local[2].");
    private @Nullable Cluster cluster;

    void declare(CommandSpec spec) {
        spec.addOption(master);
    }

    Optional<Cluster> connect() {
        String given = master.getValue();
        if (given != null && cluster == null) {
            cluster = Options.placed(master, () -> Cluster.connect(given));
        }
        return Optional.ofNullable(cluster);
    }

    Simulation apply(Simulation simulation) {
        return connect().map(simulation::on).orElse(simulation);
    }

    /** Whether the option was given, and nothing has connected. */
    boolean isIdle() {
        return master.getValue() != null && cluster == null;
    }

    @Override
    public void close() {
        if (cluster != null) {
            cluster.close();
        }
    }
}
