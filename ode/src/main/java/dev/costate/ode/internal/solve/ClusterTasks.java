package dev.costate.ode.internal.solve;

import dev.costate.ode.Cluster;
import dev.costate.ode.Scenarios;
import dev.costate.ode.Simulation;
import dev.costate.ode.Solver;
import dev.costate.ode.Span;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntUnaryOperator;
import java.util.function.ObjIntConsumer;
import java.util.stream.IntStream;

/** Cuts an ensemble into runs of whole blocks for a {@link Cluster}. */
public final class ClusterTasks {
    /** Keeps the replies that wait to be merged within the memory of the process that asked. */
    private static final long VALUES_IN_A_REPLY = 1 << 20;

    /** What differs between the evaluations of one model. */
    @SuppressWarnings("ArrayRecordComponent") // Never compared.
    public record Share(Scenarios scenarios, Span span, Solver solver, double[] shared, boolean differentiated)
            implements Serializable {
        public Simulation of(Simulation template) {
            return template.over(scenarios, span).solver(solver);
        }
    }

    private ClusterTasks() {}

    /** The simulation without its cluster, with one thread, and with just enough scenarios to have the same lanes. */
    public static Simulation template(Simulation simulation) {
        int kept = new ScenarioBlocks(simulation.scenarios().size()).size(0);
        return Simulation.of(simulation.model())
                .over(simulation.scenarios().select(IntStream.range(0, kept).toArray()), simulation.span())
                .solver(simulation.solver())
                .saving(simulation.saving())
                .kernelMode(simulation.kernelMode())
                .threads(1);
    }

    /** Hands over each reply in order, with the index of its first run. */
    public static <R extends Serializable> void run(
            Simulation simulation,
            Cluster.Worker<Share, R> worker,
            double[] shared,
            boolean differentiated,
            ObjIntConsumer<R> merge) {
        run(simulation, worker, shared, differentiated, simulation.scenarios().size(), merge);
    }

    /**
     * Hands over each reply in order, with the index of its first run, in shares that are small enough for large replies.
     *
     * @param points about how many points, each with all the states, the replies hold together
     */
    static <R extends Serializable> void run(
            Simulation simulation,
            Cluster.Worker<Share, R> worker,
            double[] shared,
            boolean differentiated,
            long points,
            ObjIntConsumer<R> merge) {
        Cluster cluster = simulation.cluster().orElseThrow();
        ScenarioBlocks blocks = new ScenarioBlocks(simulation.scenarios().size());
        // The last share also takes the block that is not full, which alone would be too small for lanes.
        int full = blocks.lanes().count() == 1
                ? 1
                : Math.max(1, blocks.runs() / blocks.lanes().count());
        long values = (differentiated ? (long) full * shared.length : 0)
                + points * simulation.model().stateNames().size();
        int slots = cluster.slots();
        int count = (int) Math.min(full, slots * (1 + values / VALUES_IN_A_REPLY / slots));
        IntUnaryOperator first =
                share -> share == count ? blocks.runs() : blocks.firstRun((int) ((long) share * full / count));
        for (int from = 0; from < count; from += slots) {
            List<Share> round = new ArrayList<>();
            for (int share = from; share < Math.min(count, from + slots); share++) {
                int[] runs = IntStream.range(first.applyAsInt(share), first.applyAsInt(share + 1))
                        .toArray();
                Scenarios scenarios = simulation.scenarios().select(runs);
                round.add(new Share(scenarios, simulation.span(), simulation.solver(), shared, differentiated));
            }
            List<R> replies = cluster.map(worker, round);
            for (int i = 0; i < replies.size(); i++) {
                merge.accept(replies.get(i), first.applyAsInt(from + i));
            }
        }
    }
}
