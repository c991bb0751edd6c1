package dev.costate.training;

import dev.costate.adjoint.Cost;
import dev.costate.ode.Model;
import dev.costate.ode.ModelException;
import dev.costate.ode.Parameters;
import dev.costate.ode.Simulation;
import dev.costate.ode.Solver;
import dev.costate.training.internal.fit.FitSettings;
import dev.costate.training.internal.fit.Fitter;
import dev.costate.training.internal.fit.ModelNames;
import dev.costate.training.internal.optimise.Iterate;
import dev.costate.training.internal.run.TrainingOutcome;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.ObjDoubleConsumer;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * An immutable description of a least-squares fit of a model's free parameters to experiments. Each method that takes an
 * argument returns a changed copy.
 *
 * <p>Scalar parameters are fitted by Levenberg-Marquardt on forward sensitivities. A model with a network that is not frozen
 * is fitted by the adjoint, in the {@link #stages}.
 */
public final class Fit {
    /** Only its model, solver, threads and kernel mode count. */
    private final Simulation template;

    private final List<Experiment> experiments;
    private @Nullable Parameters guess;
    private double start;
    private Map<String, Double> weights = Map.of();
    private RobustLoss loss = RobustLoss.SQUARES;
    private double lossScale = 1;
    private List<String> unknownStates = List.of();
    private int starts = 1;
    private int segments = 1;
    private int iterations = 500;
    private long seed;
    private double l2;
    private UnaryOperator<Training> training = UnaryOperator.identity();
    private ObjDoubleConsumer<Parameters> progress = (parameters, cost) -> {};

    private Fit(Simulation template, List<Experiment> experiments) {
        this.template = template;
        this.experiments = List.copyOf(experiments);
    }

    private Fit(Fit original) {
        template = original.template;
        experiments = original.experiments;
        guess = original.guess;
        start = original.start;
        weights = original.weights;
        loss = original.loss;
        lossScale = original.lossScale;
        unknownStates = original.unknownStates;
        starts = original.starts;
        segments = original.segments;
        iterations = original.iterations;
        seed = original.seed;
        l2 = original.l2;
        training = original.training;
        progress = original.progress;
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
        ModelNames.requireOutput(template.model(), output);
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
        for (String state : states) {
            ModelNames.requireState(template.model(), state);
        }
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
        // The cost refuses a bad factor now, and not once the fit runs.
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
     * Adds a callback for the best parameters so far, whenever they change. It is also given their rss, or for a model with a
     * network the cost of the stage in progress. Choose it to keep something of a long fit that may be interrupted.
     */
    public Fit onImprovement(ObjDoubleConsumer<Parameters> callback) {
        return changed(copy -> copy.progress = (parameters, cost) -> {
            progress.accept(parameters, cost);
            callback.accept(parameters, cost);
        });
    }

    /**
     * Fits.
     *
     * @throws dev.costate.ode.SolveException if the model cannot be solved at any start
     */
    public FitResult run() {
        var settings = new FitSettings(
                template,
                experiments.stream().map(experiment -> experiment.measurements).toList(),
                guess,
                start,
                weights,
                residual -> loss.of(residual, lossScale),
                unknownStates,
                starts,
                segments,
                iterations,
                seed,
                progress);
        return new FitResult(new Fitter(settings, this::train).run());
    }

    private TrainingOutcome train(Simulation simulation, Cost misfit, Parameters first, Consumer<Iterate> onBest) {
        Training plain = Training.of(simulation, misfit.plus(Cost.l2(l2)))
                .seed(seed)
                .from(first)
                .listener(iteration -> onBest.accept(iteration.best));
        return training.apply(plain).run().outcome;
    }

    private static int atLeast(int least, String what, int count) {
        if (count < least) {
            throw new ModelException("the number of " + what + " must be at least " + least + ", not " + count);
        }
        return count;
    }

    private Fit changed(Consumer<Fit> change) {
        Fit copy = new Fit(this);
        change.accept(copy);
        return copy;
    }
}
