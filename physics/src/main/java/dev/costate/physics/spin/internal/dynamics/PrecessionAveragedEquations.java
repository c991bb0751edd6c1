package dev.costate.physics.spin.internal.dynamics;

import static dev.costate.autodiff.Functions.constant;
import static dev.costate.autodiff.Functions.max;
import static dev.costate.autodiff.Functions.min;
import static dev.costate.autodiff.Functions.where;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.Vec;
import dev.costate.autodiff.Vec3;
import dev.costate.ode.ModelBuilder;
import dev.costate.physics.internal.Symbols;
import dev.costate.physics.spin.BlackHoles;
import java.util.function.UnaryOperator;

/**
 * The equations of the inspiral averaged over precession, declared in a model. As its time runs from 0 to 1, u = 1/(2L)
 * goes evenly from one value to another.
 */
public final class PrecessionAveragedEquations {
    private final BlackHoles holes;
    private final SpinProjection start;
    private final SpinProjection now;
    private final Expr u;
    private final Nutation nutation;

    /**
     * Declares the states and their rates.
     *
     * @param axis the unit vector along the orbital angular momentum at the start
     * @param kinks is applied to each rate, and decides whether the solver locates its kinks
     */
    public PrecessionAveragedEquations(
            ModelBuilder m, BlackHoles holes, Vec3 axis, Expr from, Expr to, UnaryOperator<Expr> kinks) {
        this.holes = holes;
        start = SpinProjection.of(holes.heavierFirst(), axis);
        u = from.plus(to.minus(from).times(m.time()));
        // The states are scaled so that an error in them is about that of the tilts. They move across the cycle's line,
        // which keeps them near it.
        Symbols s = start.symbols().with("u", u).with("width", to.minus(from)).let("""
                squares = p1 + a**2 + p2 + b**2 + 1e-30
                least = 1e-3*sqrt(p1 + p2) + 1e-150
                scale = min(sqrt(p1), sqrt(p2)/q) + least*min(sqrt(p1 + a**2), sqrt(p2 + b**2)/q) + 1e-150
                """);
        Expr along = m.state("along", 0);
        Expr product = m.state("product", 0);
        now = start.moved(along.times(s.of("scale")), product.times(s.of("scale*sqrt(squares)")));
        nutation = Nutation.of(now, u);
        s.with("mean", nutation.mean())
                .let(
                        "rate = where((p1 + p2)*(1 - q) == 0, 0, 2*mean*width*(1 - q)/scale/((1 - q)**2 + 4*u**2*squares))");
        m.rate(along, kinks.apply(s.of("rate*(1 - q)")));
        m.rate(product, kinks.apply(s.of("rate*2*u*sqrt(squares)")));
    }

    /**
     * The tilts of both holes, from the mean of their cosines over the cycle. At infinity they are constant, unless the
     * masses are equal.
     */
    public Vec tilts() {
        return tilts(nutation.mean());
    }

    /** The least and the greatest tilt of the first hole during the cycle, and then those of the second. */
    public Vec bounds() {
        Vec one = tilts(nutation.centre().minus(nutation.halfRange()));
        Vec other = tilts(nutation.centre().plus(nutation.halfRange()));
        return Vec.of(
                min(one.get(0), other.get(0)),
                max(one.get(0), other.get(0)),
                min(one.get(1), other.get(1)),
                max(one.get(1), other.get(1)));
    }

    /** The tilts, if the inspiral has reached infinity, at a fraction of the cost. */
    public Vec asymptoticTilts() {
        return inOrder(now);
    }

    /** The present spins, at some point of their precession cycle. */
    public SpinProjection projection() {
        return now;
    }

    /** The tilts at the coordinate y of the cycle. Aligned spins do not move along it. */
    private Vec tilts(Expr y) {
        return inOrder(now.onCycle(u, where(start.p1().plus(start.p2()).equalTo(0), constant(0), y)));
    }

    /** The tilts in the order in which the holes were given. A hole without spin keeps its given tilt. */
    private Vec inOrder(SpinProjection spins) {
        Expr swapped = holes.first().mass().lessThan(holes.second().mass());
        return Vec.of(
                where(
                        holes.first().magnitude().equalTo(0),
                        holes.first().tilt(),
                        where(swapped, spins.tilt2(), spins.tilt1())),
                where(
                        holes.second().magnitude().equalTo(0),
                        holes.second().tilt(),
                        where(swapped, spins.tilt1(), spins.tilt2())));
    }
}
