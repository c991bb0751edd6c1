package dev.costate.adjoint.internal.objective;

import dev.costate.adjoint.Gradient;
import dev.costate.ode.Parameters;
import dev.costate.ode.Simulation;
import dev.costate.ode.SolveException;
import dev.costate.ode.Solver;
import java.util.List;
import java.util.Locale;

/**
 * Checks a discrete gradient on adaptive steps. Those steps suit the states, and nothing makes them suit the derivatives, so
 * the gradient is compared with that of the continuous adjoint, which has error control of its own.
 */
final class DiscreteAdjointCheck {
    /** The two gradients may always differ by this share of their size. */
    private static final double TOLERATED_SHARE = 1e-3;

    /** With a loose solver, the two gradients may differ by this many relative tolerances. */
    private static final double TOLERATED_TOLERANCES = 100;

    /** A gradient is as good as zero if changing the parameters by their own size changes the cost by this share. */
    private static final double NEGLIGIBLE_CHANGE = 1e-2;

    private final CompiledObjective continuous;

    DiscreteAdjointCheck(CompiledObjective continuous) {
        this.continuous = continuous;
    }

    List<String> warnings(Simulation simulation, Parameters values, double[] discrete) {
        Gradient reference;
        try {
            reference = continuous.gradient(simulation, values);
        } catch (SolveException failure) {
            return List.of("the discrete adjoint has no error control, and the continuous one cannot confirm it: "
                    + failure.getMessage());
        }

        double[] at = values.toArray();
        double[] slopes = reference.parameters().toArray();
        double difference = 0;
        double size = 0;
        for (int i = 0; i < slopes.length; i++) {
            double scale = at[i] == 0 ? 1 : Math.abs(at[i]);
            difference = Math.hypot(difference, scale * (discrete[i] - slopes[i]));
            size = Math.hypot(size, scale * slopes[i]);
        }
        Solver solver = simulation.solver();
        double share = Math.max(TOLERATED_SHARE, TOLERATED_TOLERANCES * solver.rtol());
        double allowed = share * Math.max(size, NEGLIGIBLE_CHANGE * Math.abs(reference.cost())) + solver.atol();
        if (difference <= allowed) {
            return List.of();
        }
        return List.of(String.format(
                Locale.ROOT,
                "the discrete adjoint differs from the continuous one by %.2g%%, because the adaptive steps are too"
                        + " long for the derivatives; use the interpolating adjoint, or set a maximum step",
                100 * difference / Math.max(size, difference)));
    }
}
