package dev.costate.training;

import dev.costate.adjoint.Cost;
import dev.costate.formats.Spelling;
import dev.costate.ode.Model;
import dev.costate.ode.ModelException;
import dev.costate.ode.Parameters;
import dev.costate.ode.Simulation;
import dev.costate.ode.Solver;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * An immutable description of a least-squares fit of a model's free parameters to experiments. Each method that takes an
 * argument returns a changed copy.
 *
 * <p>Scalar parameters are fitted by Levenberg-Marquardt on forward sensitivities. A model with a network that is not frozen
 * is fitted by the adjoint, in the {@link #stages}.
 */
public final class Fit {
    final List<Experiment> experiments;
    /** Only its model, solver, threads and kernel mode count. */
    final Simulation template;

    @Nullable
    Parameters guess;

    double start;
    Map<String, Double> weights = Map.of();
    RobustLoss loss = RobustLoss.SQUARES;
    double lossScale = 1;
    List<String> unknownStates = List.of();
    int starts = 1;
    int segments = 1;
    int iterations = 500;
    long seed;
    double l2;
    UnaryOperator<Training> training = UnaryOperator.identity();

    private Fit(Simulation template, List<Experiment> experiments) {
        this.template = template;
        this.experiments = List.copyOf(experiments);
    }

    /** With Tsit5 at rtol 1e-8 and atol 1e-10. */
    public static Fit of(Model model, Experiment... experiments) {
        return of(Simulation.of(model).solver(Solver.tsit5().tolerances(1e-8, 1e-10)), List.of(experiments));
    }

    /** With a simulation's model, solver and threads. The experiments give the scenarios and the stop times. */
    public static Fit of(Simulation simulation, List<Experiment> experiments) {
        return new Fit(simulation, experiments);
    }

    /** The time at which every experiment starts. The default is 0. */
    public Fit start(double time) {
        return changed(copy -> copy.start = time);
    }

    /** Starts from these parameters, and keeps the frozen ones among them. */
    public Fit from(Parameters parameters) {
        return changed(copy -> copy.guess = parameters);
    }

    /** Multiplies the squared residuals of a state or signal. A weight of 0 leaves it out. */
    public Fit weight(String output, double weight) {
        requireAmong(output, "state or signal", outputs());
        if (!(weight >= 0 && Double.isFinite(weight))) {
            throw new ModelException("the weight of '" + output + "' must be zero or positive, not " + weight);
        }
        Map<String, Double> more = new HashMap<>(weights);
        more.put(output, weight);
        return changed(copy -> copy.weights = more);
    }

    /** The scale is the size of the largest residual, after dividing by any standard deviation, that is no outlier. */
    public Fit loss(RobustLoss kind, double scale) {
        if (!(scale > 0 && Double.isFinite(scale))) {
            throw new ModelException("the scale of a loss must be a positive number, not " + scale);
        }
        return changed(copy -> {
            copy.loss = kind;
            copy.lossScale = scale;
        });
    }

    /** Fits the initial values of these states, apart for each experiment. One that all share is simply a parameter. */
    public Fit unknownInitialStates(String... states) {
        Arrays.stream(states)
                .forEach(state -> requireAmong(state, "state", template.model().stateNames()));
        return changed(
                copy -> copy.unknownStates = Arrays.stream(states).distinct().toList());
    }

    /** Also descends from random starts, side by side in the SIMD lanes, and keeps the best. Choose it when there may be several minima. */
    public Fit starts(int count) {
        return changed(copy -> copy.starts = atLeast(1, "starts", count));
    }

    /**
     * Multiple shooting: cuts each experiment into this many segments with initial states of their own, and closes the gaps
     * between them as it goes. Choose it for chaotic or oscillating data, with segments short enough to be predictable.
     */
    public Fit segments(int count) {
        return changed(copy -> copy.segments = atLeast(1, "segments", count));
    }

    /** The most Levenberg-Marquardt steps to try. The default is 500. */
    public Fit iterations(int count) {
        return changed(copy -> copy.iterations = atLeast(0, "iterations", count));
    }

    /** Seeds the random starts and the networks' initial weights. */
    public Fit seed(long newSeed) {
        return changed(copy -> copy.seed = newSeed);
    }

    /** For a model with a network: adds this factor times the sum of its squared weights. */
    public Fit l2(double factor) {
        Cost.l2(factor);
        return changed(copy -> copy.l2 = factor);
    }

    /** For a model with a network: its optimisers. A stage with a horizon fits only the data up to that time. */
    public Fit stages(Stage... stages) {
        List<Stage> list = List.of(stages);
        return training(plan -> plan.stages(list));
    }

    /** For a model with a network: any further settings of its training, such as the adjoint or a progress bar. */
    public Fit training(UnaryOperator<Training> settings) {
        return changed(copy -> copy.training = plan -> settings.apply(training.apply(plan)));
    }

    /**
     * Fits.
     *
     * @throws dev.costate.ode.SolveException if the model cannot be solved at any start
     */
    public FitResult run() {
        return new Fitter(this).run();
    }

    List<String> outputs() {
        return Stream.concat(template.model().stateNames().stream(), template.model().signalNames().stream())
                .toList();
    }

    static void requireAmong(String name, String kind, List<String> known) {
        if (!known.contains(name)) {
            throw new ModelException("there is no " + kind + " '" + name + "'; " + Spelling.hint(name, known));
        }
    }

    private static int atLeast(int least, String what, int count) {
        if (count < least) {
            throw new ModelException("the number of " + what + " must be at least " + least + ", not " + count);
        }
        return count;
    }

    private Fit changed(Consumer<Fit> change) {
        Fit copy = new Fit(template, experiments);
        copy.guess = guess;
        copy.start = start;
        copy.weights = weights;
        copy.loss = loss;
        copy.lossScale = lossScale;
        copy.unknownStates = unknownStates;
        copy.starts = starts;
        copy.segments = segments;
        copy.iterations = iterations;
        copy.seed = seed;
        copy.l2 = l2;
        copy.training = training;
        change.accept(copy);
        return copy;
    }
}
