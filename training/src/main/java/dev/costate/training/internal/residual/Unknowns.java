package dev.costate.training.internal.residual;

import dev.costate.ode.Model;
import dev.costate.ode.ModelException;
import dev.costate.ode.Parameter;
import dev.costate.training.internal.data.Dataset;
import dev.costate.training.internal.data.Observation;
import dev.costate.training.internal.leastsquares.FeasibleRegion;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * What a fit solves for, in order: the parameters, the unknown initial states of each experiment, and under multiple
 * shooting the states at the start of every later segment.
 */
public final class Unknowns {
    private static final int MOST = 2000;

    /** The time at which every experiment starts. */
    final double start;

    public final List<Parameter> parameters;
    final List<ShootingSegment> segments = new ArrayList<>();
    /** The states that are unknown at the start of some segment. */
    final List<String> states;
    /** The names of the unknowns that a user sees, which come first. */
    public final List<String> names = new ArrayList<>();

    private int count;

    public Unknowns(
            Model model,
            List<Parameter> parameters,
            List<Dataset> data,
            double start,
            List<String> initialStates,
            int segmentsEach) {
        this.parameters = parameters;
        this.start = start;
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
            Map<String, Integer> atStart = new LinkedHashMap<>();
            for (String state : initialStates) {
                atStart.put(state, parameters.size() + experiment * initialStates.size() + atStart.size());
            }
            addSegments(experiment, data.get(experiment), segmentsEach, atStart, moving);
        }
        if (count > MOST) {
            throw new ModelException(
                    "a fit may have " + MOST + " unknowns, but with the states of its segments this one has " + count);
        }
    }

    /** Cuts one experiment. Each segment but the first adds an unknown for each of the moving states. */
    private void addSegments(
            int experiment, Dataset data, int wanted, Map<String, Integer> atStart, List<String> moving) {
        double[] nodes = nodes(data.observations(), wanted);
        for (int k = 0; k < nodes.length; k++) {
            boolean isLast = k == nodes.length - 1;
            double from = nodes[k];
            double to = isLast ? data.end() : nodes[k + 1];
            List<Observation> own = data.observations().stream()
                    .filter(seen -> seen.time() >= from && (isLast || seen.time() < to))
                    .toList();
            segments.add(
                    new ShootingSegment(experiment, from, to, own, k == 0 ? atStart : newUnknowns(moving), isLast));
        }
    }

    /** Where the segments begin: at the start, and then at observed times that share the data out evenly. */
    private double[] nodes(List<Observation> observations, int wanted) {
        double[] times =
                observations.stream().mapToDouble(Observation::time).distinct().toArray();
        double[] nodes = new double[Math.min(wanted, times.length)];
        nodes[0] = start;
        for (int k = 1; k < nodes.length; k++) {
            nodes[k] = times[(int) ((long) k * (times.length - 1) / nodes.length)];
        }
        return Arrays.stream(nodes).distinct().toArray();
    }

    private Map<String, Integer> newUnknowns(List<String> moving) {
        Map<String, Integer> indices = new LinkedHashMap<>();
        for (String state : moving) {
            indices.put(state, count++);
        }
        return indices;
    }

    /** The continuous states. They must be all that one segment has to hand to the next. */
    private static List<String> shootingStates(Model model) {
        List<String> moving = new ArrayList<>(model.stateNames());
        moving.removeAll(model.discreteStateNames());
        for (Model.TriggerSummary trigger : model.triggers()) {
            if (!trigger.isEvent() || !moving.containsAll(trigger.targets())) {
                throw new ModelException(
                        "multiple shooting cannot cut a run that has clocks or changing discrete states, as "
                                + trigger.description() + " makes this one; use 1 segment");
            }
        }
        return moving;
    }

    /** The observations of all experiments, in order. */
    Stream<Observation> observations() {
        return segments.stream().flatMap(segment -> segment.observations().stream());
    }

    int count() {
        return count;
    }

    /** Whether any experiment has several segments. */
    public boolean isMultipleShooting() {
        return count > names.size();
    }

    /** The bounds of the unknowns, of which only the parameters have any. */
    public FeasibleRegion region(double[] guess) {
        double[] lower = new double[count];
        double[] upper = new double[count];
        Arrays.setAll(lower, i -> i < parameters.size() ? parameters.get(i).lower() : Double.NEGATIVE_INFINITY);
        Arrays.setAll(upper, i -> i < parameters.size() ? parameters.get(i).upper() : Double.POSITIVE_INFINITY);
        return new FeasibleRegion(lower, upper, guess);
    }
}
