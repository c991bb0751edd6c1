package dev.costate.training.internal.fit;

import java.util.List;
import java.util.Map;

/**
 * A stretch of an experiment that is one run. It holds the observations from its start up to, but not at, the next one's.
 *
 * @param unknowns for each state whose value at the start is fitted, its index among the unknowns
 */
record Segment(
        int experiment,
        double start,
        double stop,
        List<Observation> observations,
        Map<String, Integer> unknowns,
        boolean isLast) {
    double[] times() {
        return observations.stream().mapToDouble(Observation::time).toArray();
    }
}
