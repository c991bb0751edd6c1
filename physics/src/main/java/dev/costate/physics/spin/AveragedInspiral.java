package dev.costate.physics.spin;

import static dev.costate.autodiff.Functions.constant;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.Functions;
import dev.costate.autodiff.Vec;
import dev.costate.autodiff.Vec3;
import dev.costate.ode.ModelBuilder;
import dev.costate.physics.internal.Calculus;
import dev.costate.physics.spin.internal.dynamics.PrecessionAveragedEquations;

/**
 * The inspiral averaged over precession, with quadrupole radiation: Gerosa and others, Physical Review D 92 (2015)
 * 064016. The model's time runs from 0 to 1.
 */
public final class AveragedInspiral {
    private final PrecessionAveragedEquations equations;

    private AveragedInspiral(PrecessionAveragedEquations equations) {
        this.equations = equations;
    }

    /**
     * Declares the inspiral in a model.
     *
     * @param from the orbital angular momentum at the start, for a total mass of 1. The tilts that evolve are those
     *     from it.
     * @param to its length at the end, which may be infinite
     */
    public static AveragedInspiral addTo(ModelBuilder model, BlackHoles holes, Vec3 from, Expr to) {
        return new AveragedInspiral(new PrecessionAveragedEquations(
                model,
                holes,
                Calculus.unit(from),
                constant(0.5).over(from.norm()),
                constant(0.5).over(to),
                Functions::noEvent));
    }

    /**
     * The tilts of both holes, from the mean of their cosines over the cycle. At infinity they are constant, unless the
     * masses are equal.
     */
    public Vec tilts() {
        return equations.tilts();
    }

    /** The least and the greatest tilt of the first hole during the cycle, and then those of the second. */
    public Vec bounds() {
        return equations.bounds();
    }
}
