package dev.costate.training.internal.fit;

import dev.costate.autodiff.internal.Node;
import dev.costate.ode.ModelException;
import dev.costate.ode.Parameter;
import dev.costate.ode.internal.model.Cause;
import dev.costate.ode.internal.model.Definition;
import dev.costate.ode.internal.model.Rule;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * What a fit solves for, in order: the parameters, the unknown initial states of each experiment, and under multiple
 * shooting the states at the start of every later segment.
 */
public final class Unknowns {
    private static final int MOST = 2000;

    final List<Parameter> parameters;
    final List<Segment> segments = new ArrayList<>();
    /** The states that are unknown at the start of some segment. */
    final List<String> states;
    /** The names of the unknowns that a user sees, which come first. */
    public final List<String> names = new ArrayList<>();

    private int count;

    public Unknowns(
            Definition model,
            List<Parameter> parameters,
            List<Dataset> data,
            double start,
            List<String> initialStates,
            int segmentsEach) {
        this.parameters = parameters;
        parameters.forEach(parameter -> names.add(parameter.name()));
        for (int experiment = 0; experiment < data.size(); experiment++) {
            String suffix = data.size() == 1 ? "(start)" : "(start of " + experiment + ")";
            initialStates.forEach(state -> names.add(state + suffix));
        }
        count = names.size();
        List<String> moving = segmentsEach == 1 ? List.of() : shootingStates(model);
        states = Stream.concat(initialStates.stream(), moving.stream())
                .distinct()
                .toList();
        for (int experiment = 0; experiment < data.size(); experiment++) {
            List<Observation> observations = data.get(experiment).observations();
            double[] times = observations.stream()
                    .mapToDouble(Observation::time)
                    .distinct()
                    .toArray();
            double[] nodes = DoubleStream.concat(
                            DoubleStream.of(start),
                            IntStream.range(1, Math.min(segmentsEach, times.length))
                                    .mapToDouble(k -> times[
                                            (int) ((long) k
                                                    * (times.length - 1)
                                                    / Math.min(segmentsEach, times.length))]))
                    .distinct()
                    .toArray();
            for (int k = 0; k < nodes.length; k++) {
                boolean isLast = k == nodes.length - 1;
                double from = nodes[k];
                double to = isLast ? times[times.length - 1] : nodes[k + 1];
                Map<String, Integer> unknowns = new LinkedHashMap<>();
                for (String state : k == 0 ? initialStates : moving) {
                    unknowns.put(
                            state,
                            k == 0 ? parameters.size() + experiment * initialStates.size() + unknowns.size() : count++);
                }
                segments.add(new Segment(
                        experiment,
                        from,
                        to,
                        observations.stream()
                                .filter(seen -> seen.time() >= from && (isLast || seen.time() < to))
                                .toList(),
                        unknowns,
                        isLast));
            }
        }
        if (count > MOST) {
            throw new ModelException(
                    "a fit may have " + MOST + " unknowns, but with the states of its segments this one has " + count);
        }
    }

    private static List<String> shootingStates(Definition model) {
        List<Integer> moving = IntStream.range(0, model.states().size())
                .filter(row -> !Node.of(model.rates().get(row)).is(0))
                .boxed()
                .toList();
        for (Rule rule : model.rules()) {
            if (!(rule.cause() instanceof Cause.Crossing)
                    || !moving.stream().map(model.states()::get).toList().containsAll(rule.targets())) {
                throw new ModelException(
                        "multiple shooting cannot cut a run that has clocks or changing discrete states, as "
                                + rule.description() + " makes this one; use 1 segment");
            }
        }
        return moving.stream().map(model.stateNames()::get).toList();
    }

    public int count() {
        return count;
    }

    boolean shoots() {
        return count > names.size();
    }

    double lower(int index) {
        return index < parameters.size() ? parameters.get(index).lower() : Double.NEGATIVE_INFINITY;
    }

    double upper(int index) {
        return index < parameters.size() ? parameters.get(index).upper() : Double.POSITIVE_INFINITY;
    }
}
