package dev.costate.training.internal.optimise;

import dev.costate.ode.SolveException;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.function.IntToDoubleFunction;

/** Adam with its authors' constants, projected onto the bounds. A step that makes scenarios diverge is halved. */
public final class AdamOptimiser implements Optimiser {
    private static final double BETA_1 = 0.9;
    private static final double BETA_2 = 0.999;
    private static final double EPSILON = 1e-8;
    /** While settling, a drawn weight loses this share of itself times the rate in each iteration. */
    private static final double WEIGHT_DECAY = 0.2;
    /** After this many halvings, a step is taken although more scenarios diverge, as long as some do not. */
    private static final int HALVINGS_AGAINST_DIVERGENCE = 4;

    private static final int MOST_HALVINGS = 20;

    /** The rate for each count of iterations done, the clipping norm, the settling iterations, and which elements decay in them. */
    public record Settings(IntToDoubleFunction rates, double clip, int settling, IntPredicate decays) {}

    private final CostFunction costFunction;
    private final ParameterBounds bounds;
    private final Settings settings;
    private double[] firstMoment;
    private double[] secondMoment;
    /** What turns a gradient into the units of the two moments. Settling leaves it at one over the usual norm. */
    private double gradientScale = 1;

    public AdamOptimiser(CostFunction costFunction, ParameterBounds bounds, Settings settings) {
        this.costFunction = costFunction;
        this.bounds = bounds;
        this.settings = settings;
        firstMoment = new double[bounds.size()];
        secondMoment = new double[bounds.size()];
    }

    @Override
    public Iterate step(Iterate current, int done) {
        double[] direction = direction(current, done);
        double rate = settings.rates().applyAsDouble(done);
        for (int halvings = 0; ; halvings++) {
            try {
                Iterate next = costFunction.at(bounds.move(current.x(), Math.scalb(rate, -halvings), direction));
                if (next.diverged() <= current.diverged() || halvings >= HALVINGS_AGAINST_DIVERGENCE) {
                    return next;
                }
            } catch (SolveException failure) {
                if (halvings == MOST_HALVINGS) {
                    throw new StepFailure(failure);
                }
            }
            // Momentum would carry the next step into the same failure.
            Arrays.fill(firstMoment, 0);
        }
    }

    private double[] direction(Iterate current, int done) {
        double norm = Vectors.norm(current.gradient());
        boolean settles = done < settings.settling() && norm >= Double.MIN_NORMAL;
        if (settles) {
            gradientScale = done == 0 ? 1 / norm : BETA_1 * gradientScale + (1 - BETA_1) / norm;
        }
        double factor = settles ? 1 / norm : gradientScale * Math.min(1, settings.clip() / norm);
        double firstCorrection = 1 - StrictMath.pow(BETA_1, done + 1.0);
        double secondCorrection = 1 - StrictMath.pow(BETA_2, done + 1.0);
        double[] direction = new double[firstMoment.length];
        for (int i = 0; i < direction.length; i++) {
            double gradient = factor * current.gradient()[i];
            firstMoment[i] = BETA_1 * firstMoment[i] + (1 - BETA_1) * gradient;
            secondMoment[i] = BETA_2 * secondMoment[i] + (1 - BETA_2) * gradient * gradient;
            direction[i] =
                    -firstMoment[i] / firstCorrection / (Math.sqrt(secondMoment[i] / secondCorrection) + EPSILON);
            if (settles && settings.decays().test(i)) {
                direction[i] -= WEIGHT_DECAY * current.x()[i];
            }
        }
        return direction;
    }

    /** A parameter that has never had a slope is left out. */
    @Override
    public double[] inUnitsOfSteps(double[] gradient) {
        double[] scaled = new double[gradient.length];
        for (int i = 0; i < scaled.length; i++) {
            scaled[i] = secondMoment[i] == 0 ? 0 : gradient[i] / (Math.sqrt(secondMoment[i]) + EPSILON);
        }
        return scaled;
    }

    @Override
    public List<double[]> state() {
        return List.of(firstMoment, secondMoment, new double[] {gradientScale});
    }

    @Override
    public void restore(List<double[]> state) {
        firstMoment = state.get(0);
        secondMoment = state.get(1);
        gradientScale = state.get(2)[0];
    }
}
