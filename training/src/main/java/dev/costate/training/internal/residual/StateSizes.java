package dev.costate.training.internal.residual;

import dev.costate.ode.Model;
import dev.costate.ode.Run;
import dev.costate.ode.Solver;
import dev.costate.training.internal.data.Observation;
import dev.costate.training.internal.optimise.Vectors;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;

/** How large a fitted model's states are, and the absolute tolerances that suit them. An atol is only ever lowered. */
final class StateSizes {
    /** A state's atol is this share of rtol times its size, as the default tolerances are for a size of 1. */
    private static final double SHARE = 0.01;

    private final Model model;
    /** For each state that is not always zero, its largest size at the guess. */
    private final Map<String, Double> peaks = new HashMap<>();
    /** For each measured state, the size of the values that weigh most. */
    private final Map<String, Double> measured = new HashMap<>();

    StateSizes(Model model, Unknowns unknowns, Predictor predictor, double[] guess) {
        this.model = model;
        List<Predictor.Shot> shots = unknowns.segments.stream()
                .map(segment -> new Predictor.Shot(
                        segment,
                        guess,
                        DoubleStream.concat(DoubleStream.of(segment.start()), Arrays.stream(segment.times()))
                                .toArray()))
                .toList();
        for (Run run : predictor.solve(shots)) {
            for (String state : model.stateNames()) {
                Arrays.stream(run.signal(state))
                        .map(Math::abs)
                        .filter(size -> size > 0 && Double.isFinite(size))
                        .max()
                        .ifPresent(peak -> peaks.merge(state, peak, Math::max));
            }
        }
        unknowns.observations()
                .collect(Collectors.groupingBy(Observation::output))
                .forEach((output, observations) -> {
                    double size = sizeOf(observations);
                    if (size > 0 && model.stateNames().contains(output)) {
                        measured.put(output, size);
                    }
                });
    }

    /** With equal weights the root mean square, and with sigmas in proportion to the values the smallest of these. */
    private static double sizeOf(List<Observation> observations) {
        double[] weighted =
                observations.stream().mapToDouble(Observation::weightedValue).toArray();
        double heaviest =
                observations.stream().mapToDouble(Observation::weight).max().orElseThrow();
        return Vectors.norm(weighted) / Math.sqrt(weighted.length) / heaviest;
    }

    /** For small measured states, or a model whose states are all small. Another small state may be mere rounding. */
    Solver suitedToData(Solver solver) {
        double largest = peaks.values().stream().reduce(Math::max).orElse(1.0);
        return suited(solver, measured.values().stream().reduce(largest, Math::min));
    }

    Solver suitedToAllStates(Solver solver) {
        double smallest = peaks.values().stream().reduce(1.0, Math::min);
        return suited(solver, measured.values().stream().reduce(smallest, Math::min));
    }

    /** No state counts as smaller than the given size. The sensitivities take the general atol, so that suits this size. */
    private Solver suited(Solver solver, double smallest) {
        double atol = SHARE * solver.rtol() * smallest;
        if (atol < Double.MIN_NORMAL || solver.atol() <= 10 * atol) {
            return solver;
        }
        Solver suited = solver.tolerances(solver.rtol(), atol);
        for (String state : model.stateNames()) {
            double size = Math.max(smallest, measured.getOrDefault(state, peaks.getOrDefault(state, 0.0)));
            suited = suited.tolerances(
                    state, solver.rtol(state), Math.min(solver.atol(state), SHARE * solver.rtol() * size));
        }
        return suited;
    }
}
