package dev.costate.physics.spin;

import static dev.costate.autodiff.Functions.min;
import static dev.costate.autodiff.Functions.square;

import dev.costate.autodiff.Derivatives;
import dev.costate.autodiff.Expr;
import dev.costate.autodiff.Vec;
import dev.costate.autodiff.Vec3;
import dev.costate.ode.Direction;
import dev.costate.ode.ModelBuilder;
import dev.costate.physics.internal.Calculus;
import dev.costate.physics.spin.internal.dynamics.OrbitAveragedRates;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The inspiral averaged over the orbit. As the model's time runs from 0 to 1, the orbital speed v = r^(-1/2) goes
 * evenly from one value to another, up or down.
 */
public final class OrbitInspiral {
    private static final Vec3 UP = Vec3.of(0, 0, 1);

    private final ModelBuilder m;
    private final Approximant approximant;
    private final BlackHoles start;
    private final Vec3 first;
    private final Vec3 second;
    private final Vec3 axis;
    private final Expr speed;
    private final Expr speedChange;
    private final OrbitAveragedRates equations;
    private final Vec rates;

    private OrbitInspiral(
            ModelBuilder m, Approximant approximant, BlackHoles start, @Nullable Vec3 fixedAxis, Expr from, Expr to) {
        this.m = m;
        this.approximant = approximant;
        this.start = start;
        speedChange = to.minus(from);
        speed = from.plus(speedChange.times(m.time()));
        first = m.state("axis1", start.first().axis());
        second = m.state("axis2", start.second().axis());
        axis = fixedAxis == null ? UP : m.state("orbitAxis", fixedAxis);
        equations = equations();
        Vec3 frame = fixedAxis == null ? frameAngularVelocity() : Calculus.ZERO;
        Vec3 firstRate = equations.precession(0).minus(frame).cross(first);
        Vec3 secondRate = equations.precession(1).minus(frame).cross(second);
        rates = firstRate.toVec().concat(secondRate.toVec()).times(timeRate());
        m.rate(first.toVec().concat(second.toVec()), rates);
        if (fixedAxis != null) {
            m.rate(axis, equations.axisRate().times(timeRate()));
        }
    }

    /**
     * Declares the inspiral in a frame that follows the orbit's axis and turns with the spins. Choose it for the
     * angles: it needs far fewer steps.
     */
    public static OrbitInspiral addTo(
            ModelBuilder model, Approximant approximant, BlackHoles holes, Expr fromSpeed, Expr toSpeed) {
        return new OrbitInspiral(model, approximant, holes, null, fromSpeed, toSpeed);
    }

    /**
     * Declares the inspiral in a fixed frame, in which the spins and this unit vector along the orbital angular
     * momentum are given.
     */
    public static OrbitInspiral addTo(
            ModelBuilder model, Approximant approximant, BlackHoles holes, Vec3 axis, Expr fromSpeed, Expr toSpeed) {
        return new OrbitInspiral(model, approximant, holes, axis, fromSpeed, toSpeed);
    }

    /** The holes as they are now, in the inspiral's frame. */
    public BlackHoles holes() {
        return new BlackHoles(
                start.first().along(Calculus.unit(first)), start.second().along(Calculus.unit(second)));
    }

    public Vec3 axis() {
        return axis;
    }

    public Expr speed() {
        return speed;
    }

    /** Declares the state {@code time}, in units of the total mass. It is negative on the way out. */
    public Expr addTime() {
        Expr time = m.state("time", 0);
        m.rate(time, timeRate());
        return time;
    }

    /** Declares the state {@code phase} of the orbit. */
    public Expr addPhase() {
        Expr phase = m.state("phase", 0);
        m.rate(phase, equations.phaseRate().times(timeRate()));
        return phase;
    }

    /**
     * Ends the run where the series break down, as LALSuite does: where the energy stops falling, or the frequency
     * stops accelerating.
     */
    public void stopAtBreakdown() {
        // The frequency goes as v^3, so it accelerates while (dt/dv)/v^2 falls.
        // The powers of v cancel the leading order of each test.
        Vec variables = first.toVec().concat(second.toVec()).concat(Vec.of(m.time()));
        Expr curvature = Derivatives.forward(
                        List.of(equations.timePerSpeed().over(square(speed))),
                        variables.toList(),
                        rates.concat(Vec.constants(1)).toList())
                .get(0);
        Expr energyFalls = equations.energySlope();
        Expr speedRises = equations.timePerSpeed().times(speed.pow(9));
        Expr frequencyAccelerates =
                curvature.times(speed.pow(12)).over(speedChange).negate();
        m.when("breakdown", min(min(energyFalls, speedRises), frequencyAccelerates), Direction.DOWN)
                .sampled()
                .stop();
    }

    /** The physical time that passes in a unit of the model's time. */
    private Expr timeRate() {
        return equations.timePerSpeed().times(speedChange);
    }

    /** The angular velocity of the frame that keeps the orbit's axis along z, and turns at the spins' mean rate. */
    private Vec3 frameAngularVelocity() {
        Expr meanRate =
                equations.precession(0).z().plus(equations.precession(1).z()).over(2);
        return UP.cross(equations.axisRate()).plus(UP.times(meanRate));
    }

    private OrbitAveragedRates equations() {
        Expr share1 = start.first().mass().over(start.totalMass());
        Expr share2 = start.second().mass().over(start.totalMass());
        Vec3 spin1 = first.times(start.first().magnitude().times(square(share1)));
        Vec3 spin2 = second.times(start.second().magnitude().times(square(share2)));
        return new OrbitAveragedRates(approximant, List.of(share1, share2), List.of(spin1, spin2), axis, speed);
    }
}
