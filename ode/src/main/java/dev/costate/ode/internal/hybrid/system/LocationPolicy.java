package dev.costate.ode.internal.hybrid.system;

import dev.costate.ode.Solver;
import dev.costate.ode.internal.step.Algorithm;

/**
 * What a {@link SmoothSystem} locates, besides events and the switches outside noevent.
 *
 * @param everyKink whether that includes the kinks of layers, as of relu, and those within noevent
 * @param timesKinks whether derivatives take in the timing of kinks. The first derivatives of the exact solution have
 *     none.
 * @param slides whether a state can slide along a switch
 * @param adaptive whether the steps are adaptive. They would shrink to nothing on a relay that chatters, so a relay is
 *     then located even within noevent.
 * @param secondOrder whether the method needs forces that depend on no velocity, so that no transform may bring one in
 */
public record LocationPolicy(
        boolean everyKink, boolean timesKinks, boolean slides, boolean adaptive, boolean secondOrder) {
    /** Locates every kink, because Taylor series hold only where all is smooth. */
    public static final LocationPolicy SERIES = new LocationPolicy(true, false, false, false, false);

    /** What to locate for a solution and its first derivatives. */
    public static LocationPolicy of(Solver solver) {
        return new LocationPolicy(
                false,
                false,
                true,
                solver.fixedStep() == 0,
                Algorithm.of(solver.method()).isSecondOrder());
    }

    /** Also times the kinks, for the exact derivatives of steps: a kink moves the ends of the steps around it. */
    public LocationPolicy forDiscreteSteps() {
        return new LocationPolicy(everyKink, true, slides, adaptive, secondOrder);
    }

    /** Also locates and times every kink, for second derivatives: to them a kink is a jump. */
    public LocationPolicy forSecondDerivatives() {
        return new LocationPolicy(true, true, slides, adaptive, secondOrder);
    }
}
