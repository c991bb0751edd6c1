package dev.costate.ode.internal.tableau;

import java.io.Serializable;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The numbers of a one-step method. The last of its main stages is evaluated at the end of the step, and is the first
 * of the next step.
 *
 * @param nodes for each stage, the fraction of the step at which it is evaluated
 * @param stages for each stage, how far its state lies from the start
 * @param mainStages how many stages every attempt takes. The rest serve only the interpolant.
 * @param solution the last main stage's own weights, unless the velocities still need that stage's forces
 * @param error the solution less the embedded one, or null if the method cannot adapt
 * @param errorOrder the error estimate grows as this power of the step
 * @param centre the fraction of the step about which the interpolant is expanded. High degrees lose digits about 0.
 * @param powers the interpolant's coefficients, from the constant one on
 */
@SuppressWarnings("ArrayRecordComponent") // Never changed or compared.
public record Tableau(
        double[] nodes,
        List<Weights> stages,
        int mainStages,
        Weights solution,
        @Nullable Weights error,
        int errorOrder,
        double centre,
        List<Weights> powers)
        implements Serializable {

    /** The stage at the end of the step. */
    public int last() {
        return mainStages - 1;
    }

    public boolean isAdaptive() {
        return error != null;
    }

    public int degree() {
        return powers.size() - 1;
    }

    /** Whether the state of the last main stage is the solution. */
    public boolean endsOnSolution() {
        return solution.equals(stages.get(last()));
    }
}
