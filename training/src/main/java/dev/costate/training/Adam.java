package dev.costate.training;

import dev.costate.ode.ModelException;
import dev.costate.training.internal.optimise.AdamOptimiser;
import dev.costate.training.internal.stage.DrawnWeights;
import dev.costate.training.internal.stage.StageSettings;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalDouble;
import java.util.function.Consumer;
import java.util.stream.DoubleStream;

/** Adam (Kingma and Ba, arXiv:1412.6980). Choose it first, from random weights: it copes with a rough cost. */
public final class Adam implements Stage {
    /** The learning rate of {@link Stage#defaults}, and of a stage in a model file that gives none. */
    public static final double DEFAULT_RATE = 0.01;

    private static final int LONGEST_DEFAULT_SETTLING = 400;
    private static final double DEFAULT_ACCURACY = 0.05;

    private final double rate;
    private int iterations = DEFAULT_ITERATIONS;
    private Schedule schedule = Schedule.LINEAR;
    private double finalRate;
    private int warmUp;
    private double clip = Double.POSITIVE_INFINITY;
    private int batch = Integer.MAX_VALUE;
    /** Negative if it was not chosen. */
    private int settling = -1;

    private double accuracy = DEFAULT_ACCURACY;
    private OptionalDouble horizon = OptionalDouble.empty();

    private Adam(double rate) {
        this.rate = positive("the learning rate", rate);
        finalRate = rate;
    }

    private Adam(Adam original) {
        rate = original.rate;
        iterations = original.iterations;
        schedule = original.schedule;
        finalRate = original.finalRate;
        warmUp = original.warmUp;
        clip = original.clip;
        batch = original.batch;
        settling = original.settling;
        accuracy = original.accuracy;
        horizon = original.horizon;
    }

    /** With 100 iterations. The rate is about how far a parameter moves in one. */
    public static Adam rate(double rate) {
        return new Adam(rate);
    }

    public Adam iterations(int count) {
        return changed(copy -> copy.iterations = Stages.checkedIterations(count));
    }

    /** Takes the rate to this value at the last iteration. Choose it with batches, whose noise a constant rate never averages out. */
    public Adam schedule(Schedule shape, double lastRate) {
        if (lastRate != 0 || shape == Schedule.EXPONENTIAL) {
            positive("the final rate", lastRate);
        }
        return changed(copy -> {
            copy.schedule = shape;
            copy.finalRate = lastRate;
        });
    }

    /** Raises the rate from zero over this many iterations. Choose it to refine parameters that are already good. */
    public Adam warmUp(int count) {
        return changed(copy -> copy.warmUp = Stages.checkedIterations(count));
    }

    /** Shortens any gradient to this norm. Choose it when rare spikes in the gradient throw training back. */
    public Adam clip(double norm) {
        return changed(copy -> copy.clip = positive("the clipping norm", norm));
    }

    /** Takes each gradient over this many scenarios, in an order drawn from the seed. Multiples of 16 fill the SIMD lanes. */
    public Adam batch(int scenarios) {
        if (scenarios < 1) {
            throw new ModelException("a batch needs at least 1 scenario, not " + scenarios);
        }
        return changed(copy -> copy.batch = scenarios);
    }

    /**
     * For how many iterations a first stage settles weights that were drawn at random. A loop closed by them can have
     * gradients many orders of magnitude above the later ones, which Adam would remember for thousands of iterations, and
     * which drive bounded outputs into saturation. So it first takes only the gradient's direction, and lets those weights
     * decay (Loshchilov and Hutter, arXiv:1711.05101). The default is 40% of the stage, up to 400; 0 gives plain Adam.
     */
    public Adam settling(int count) {
        return changed(copy -> copy.settling = Stages.checkedIterations(count));
    }

    /**
     * The share by which a gradient may be off, 0.05 by default. Adam needs little more than a direction, so from its 20th iteration it
     * takes the cheapest solver that agrees this well with the given one. At 0 it keeps to the given solver.
     */
    public Adam accuracy(double share) {
        if (!(share >= 0 && share < 1)) {
            throw new ModelException("the accuracy must be at least 0 and below 1, not " + share);
        }
        return changed(copy -> copy.accuracy = share);
    }

    @Override
    public Adam until(double stop) {
        return changed(copy -> copy.horizon = Stages.checkedHorizon(stop));
    }

    public double rate() {
        return rate;
    }

    @Override
    public int iterations() {
        return iterations;
    }

    @Override
    public OptionalDouble horizon() {
        return horizon;
    }

    @Override
    public String name() {
        return "adam";
    }

    StageSettings settings() {
        List<Double> others = new ArrayList<>(
                DoubleStream.of(rate, schedule.name().hashCode(), finalRate, warmUp, clip, batch, settling)
                        .boxed()
                        .toList());
        // A checkpoint that knows no accuracy must match the default one.
        if (accuracy != DEFAULT_ACCURACY) {
            others.add(accuracy);
        }
        return new StageSettings(
                this,
                others,
                batch,
                Integer.MAX_VALUE,
                accuracy,
                (costFunctions, bounds, drawn, solver) -> new AdamOptimiser(
                        costFunctions.get(0),
                        bounds,
                        new AdamOptimiser.Settings(this::rateAfter, clip, settlingIterations(drawn), i -> drawn[i])));
    }

    private double rateAfter(int done) {
        double scheduled = schedule.between(rate, finalRate, done / Math.max(1.0, iterations - 1));
        return scheduled * Math.min(1, (done + 1.0) / (warmUp + 1.0));
    }

    private int settlingIterations(boolean[] drawn) {
        if (!DrawnWeights.any(drawn)) {
            return 0;
        }
        return settling >= 0 ? settling : (int) Math.min(LONGEST_DEFAULT_SETTLING, iterations * 2L / 5);
    }

    private static double positive(String what, double value) {
        if (!(value > 0 && Double.isFinite(value))) {
            throw new ModelException(what + " must be a positive number, not " + value);
        }
        return value;
    }

    private Adam changed(Consumer<Adam> change) {
        Adam copy = new Adam(this);
        change.accept(copy);
        return copy;
    }
}
