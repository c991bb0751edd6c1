package dev.costate.training.internal.stage;

import dev.costate.ode.Model;
import dev.costate.ode.Network;
import dev.costate.ode.Parameters;
import dev.costate.ode.SolveException;
import dev.costate.training.internal.optimise.CostFunction;
import dev.costate.training.internal.optimise.Iterate;
import java.util.Arrays;
import java.util.Objects;

/** The networks' layers that still hold what a seed drew, and so carry no knowledge. */
public final class DrawnWeights {
    private static final int MOST_HALVINGS = 4;

    /** A starting point, and how often its drawn weights were halved. */
    public record ScaledStart(Iterate point, int halvings) {}

    private DrawnWeights() {}

    /** For each element of the parameters, whether it belongs to a free layer that is just as the seed drew it. */
    public static boolean[] mask(Model model, Parameters start, long seed) {
        Parameters declared = model.parameters(seed);
        double[] drawn = declared.toArray();
        double[] given = start.toArray();
        boolean[] mask = new boolean[given.length];
        for (Network network : model.networks()) {
            for (int layer = 0; layer < network.shape().layers(); layer++) {
                int from = declared.indexOf(network.name() + "." + layer + ".weight");
                int to = from + network.weights().get(layer).width();
                Arrays.fill(mask, from, to, !network.frozen() && Arrays.equals(drawn, from, to, given, from, to));
            }
        }
        return mask;
    }

    public static boolean any(boolean[] mask) {
        for (boolean isDrawn : mask) {
            if (isDrawn) {
                return true;
            }
        }
        return false;
    }

    /**
     * The start, with the drawn weights halved as often as makes fewer scenarios diverge.
     *
     * @throws SolveException the first failure, if every scale fails
     */
    public static ScaledStart scaleDown(CostFunction costFunction, double[] start, boolean[] mask) {
        int mostHalvings = any(mask) ? MOST_HALVINGS : 0;
        ScaledStart best = null;
        SolveException firstFailure = null;
        for (int halvings = 0; halvings <= mostHalvings; halvings++) {
            try {
                Iterate point = costFunction.at(halved(start, mask, halvings));
                if (best == null || point.diverged() < best.point().diverged()) {
                    best = new ScaledStart(point, halvings);
                }
                if (point.diverged() == 0) {
                    break;
                }
            } catch (SolveException failure) {
                if (firstFailure == null) {
                    firstFailure = failure;
                }
            }
        }
        if (best == null) {
            throw Objects.requireNonNull(firstFailure);
        }
        return best;
    }

    private static double[] halved(double[] start, boolean[] mask, int halvings) {
        double[] x = start.clone();
        for (int i = 0; i < x.length; i++) {
            if (mask[i]) {
                x[i] = Math.scalb(x[i], -halvings);
            }
        }
        return x;
    }
}
