package dev.costate.training.internal;

import dev.costate.ode.SolveException;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.function.IntToDoubleFunction;

/** Adam with its authors' constants, projected onto the bounds. A step that makes scenarios diverge is halved. */
public final class AdamSearch implements Search {
    private static final double MEAN_DECAY = 0.9;
    private static final double SQUARE_DECAY = 0.999;
    private static final double EPSILON = 1e-8;
    /** While settling, a drawn weight loses this share of itself times the rate in each iteration. */
    private static final double WEIGHT_DECAY = 0.2;
    /** After this many, a step is taken although more scenarios diverge, as long as some do not. */
    private static final int HALVINGS_FOR_STRAYS = 4;

    private static final int MOST_HALVINGS = 20;

    /** The rate for each count of iterations done, the clipping norm, the settling iterations, and which elements decay in them. */
    public record Settings(IntToDoubleFunction rates, double clip, int settling, IntPredicate decays) {}

    private final Landscape landscape;
    private final Box box;
    private final Settings settings;
    private double[] mean;
    private double[] meanSquare;
    /** What turns a gradient into the units of the two means. Settling leaves it at one over the usual norm. */
    private double unit = 1;

    public AdamSearch(Landscape landscape, Box box, Settings settings) {
        this.landscape = landscape;
        this.box = box;
        this.settings = settings;
        mean = new double[box.size()];
        meanSquare = new double[box.size()];
    }

    @Override
    public Point step(Point current, int done) {
        double[] direction = direction(current, done);
        double rate = settings.rates().applyAsDouble(done);
        for (int halvings = 0; ; halvings++) {
            try {
                Point next = landscape.at(box.move(current.x(), Math.scalb(rate, -halvings), direction));
                if (next.diverged() <= current.diverged() || halvings >= HALVINGS_FOR_STRAYS) {
                    return next;
                }
            } catch (SolveException failure) {
                if (halvings == MOST_HALVINGS) {
                    throw new Blocked(failure);
                }
            }
            // Momentum would carry the next step into the same failure.
            Arrays.fill(mean, 0);
        }
    }

    private double[] direction(Point current, int done) {
        double norm = Vectors.norm(current.gradient());
        boolean settles = done < settings.settling() && norm >= Double.MIN_NORMAL;
        if (settles) {
            unit = done == 0 ? 1 / norm : MEAN_DECAY * unit + (1 - MEAN_DECAY) / norm;
        }
        double factor = settles ? 1 / norm : unit * Math.min(1, settings.clip() / norm);
        double meanBias = 1 - StrictMath.pow(MEAN_DECAY, done + 1.0);
        double squareBias = 1 - StrictMath.pow(SQUARE_DECAY, done + 1.0);
        double[] direction = new double[mean.length];
        for (int i = 0; i < direction.length; i++) {
            double slope = factor * current.gradient()[i];
            mean[i] = MEAN_DECAY * mean[i] + (1 - MEAN_DECAY) * slope;
            meanSquare[i] = SQUARE_DECAY * meanSquare[i] + (1 - SQUARE_DECAY) * slope * slope;
            direction[i] = -mean[i] / meanBias / (Math.sqrt(meanSquare[i] / squareBias) + EPSILON);
            direction[i] -= settles && settings.decays().test(i) ? WEIGHT_DECAY * current.x()[i] : 0;
        }
        return direction;
    }

    @Override
    public List<double[]> memory() {
        return List.of(mean, meanSquare, new double[] {unit});
    }

    @Override
    public void recall(List<double[]> memory) {
        mean = memory.get(0);
        meanSquare = memory.get(1);
        unit = memory.get(2)[0];
    }
}
