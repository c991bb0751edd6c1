package dev.costate.training;

import dev.costate.training.internal.AdamSearch;
import java.util.OptionalDouble;
import java.util.function.Consumer;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/** Adam (Kingma and Ba, arXiv:1412.6980). Choose it first, from random weights: it copes with a rough cost. */
public final class Adam implements Stage {
    private static final int LONGEST_DEFAULT_SETTLING = 400;

    private final double rate;
    private int iterations = 100;
    private Schedule schedule = Schedule.LINEAR;
    private double finalRate;
    private int warmUp;
    private double clip = Double.POSITIVE_INFINITY;
    private int batch = Integer.MAX_VALUE;
    private int settling = -1;
    private OptionalDouble horizon = OptionalDouble.empty();

    private Adam(double rate) {
        this.rate = positive("the learning rate", rate);
        finalRate = rate;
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
            throw new IllegalArgumentException("a batch needs at least 1 scenario, not " + scenarios);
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

    int batch() {
        return batch;
    }

    AdamSearch.Settings settings(boolean[] drawn) {
        boolean anyDrawn = IntStream.range(0, drawn.length).anyMatch(i -> drawn[i]);
        int settles = !anyDrawn
                ? 0
                : settling >= 0 ? settling : (int) Math.min(LONGEST_DEFAULT_SETTLING, iterations * 2L / 5);
        IntToDoubleFunction rates = done -> schedule.between(rate, finalRate, done / Math.max(1.0, iterations - 1))
                * Math.min(1, (done + 1.0) / (warmUp + 1.0));
        return new AdamSearch.Settings(rates, clip, settles, i -> drawn[i]);
    }

    private static double positive(String what, double value) {
        if (!(value > 0 && Double.isFinite(value))) {
            throw new IllegalArgumentException(what + " must be a positive number, not " + value);
        }
        return value;
    }

    private Adam changed(Consumer<Adam> change) {
        Adam copy = new Adam(rate);
        copy.iterations = iterations;
        copy.schedule = schedule;
        copy.finalRate = finalRate;
        copy.warmUp = warmUp;
        copy.clip = clip;
        copy.batch = batch;
        copy.settling = settling;
        copy.horizon = horizon;
        change.accept(copy);
        return copy;
    }
}
