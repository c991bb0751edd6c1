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
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The inspiral averaged over the orbit. As the model's time runs from 0 to 1, the orbital speed v = r^(-1/2) goes evenly from one value to another, up or down. */
public final class OrbitInspiral {
    private static final Vec3 UP = Vec3.of(0, 0, 1);

    private final ModelBuilder m;
    private final Approximant approximant;
    private final BlackHoles start;
    private final Vec3 first;
    private final Vec3 second;
    private final Vec3 axis;
    private final Expr speed;
    private final Expr width;
    private final Torques torques;
    private final Vec rates;

    private OrbitInspiral(
            ModelBuilder m, Approximant approximant, BlackHoles start, @Nullable Vec3 fixedAxis, Expr from, Expr to) {
        this.m = m;
        this.approximant = approximant;
        this.start = start;
        width = to.minus(from);
        speed = from.plus(width.times(m.time()));
        first = m.state("axis1", start.first().axis());
        second = m.state("axis2", start.second().axis());
        axis = fixedAxis == null ? UP : m.state("orbitAxis", fixedAxis);
        torques = torques(first, second, speed);
        Vec3 frame = fixedAxis != null
                ? Calculus.ZERO
                : UP.cross(torques.axisRate)
                        .plus(UP.times(torques.precession
                                .get(0)
                                .z()
                                .plus(torques.precession.get(1).z())
                                .over(2)));
        rates = torques.precession
                .get(0)
                .minus(frame)
                .cross(first)
                .toVec()
                .concat(torques.precession.get(1).minus(frame).cross(second).toVec())
                .times(pace());
        m.rate(first.toVec().concat(second.toVec()), rates);
        if (fixedAxis != null) {
            m.rate(axis, torques.axisRate.times(pace()));
        }
    }

    /** In a frame that follows the orbit's axis and turns with the spins. Choose it for the angles: it needs far fewer steps. */
    public static OrbitInspiral addTo(
            ModelBuilder model, Approximant approximant, BlackHoles holes, Expr fromSpeed, Expr toSpeed) {
        return new OrbitInspiral(model, approximant, holes, null, fromSpeed, toSpeed);
    }

    /** In a fixed frame, in which the spins and this unit vector along the orbital angular momentum are given. */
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
        m.rate(time, pace());
        return time;
    }

    /** Declares the state {@code phase} of the orbit. */
    public Expr addPhase() {
        Expr phase = m.state("phase", 0);
        m.rate(phase, torques.phaseRate().times(pace()));
        return phase;
    }

    /** Ends the run where the series break down, as LALSuite does: where the energy stops falling, or the frequency stops accelerating. */
    public void stopAtBreakdown() {
        Expr curvature = Vec.of(Derivatives.forward(
                        List.of(torques.slowness.over(square(speed))),
                        first.toVec()
                                .concat(second.toVec())
                                .concat(Vec.of(m.time()))
                                .toList(),
                        rates.concat(Vec.constants(1)).toList()))
                .get(0);
        m.when(
                        "breakdown",
                        min(
                                min(torques.binding(), torques.slowness.times(speed.pow(9))),
                                curvature.times(speed.pow(12)).over(width).negate()),
                        Direction.DOWN)
                .stop();
    }

    private Expr pace() {
        return torques.slowness.times(width);
    }

    private Torques torques(Vec3 one, Vec3 other, Expr v) {
        List<Expr> shares = List.of(
                start.first().mass().over(start.totalMass()),
                start.second().mass().over(start.totalMass()));
        return new Torques(
                approximant,
                shares,
                List.of(
                        one.times(start.first().magnitude().times(square(shares.get(0)))),
                        other.times(start.second().magnitude().times(square(shares.get(1))))),
                axis,
                v);
    }
}
