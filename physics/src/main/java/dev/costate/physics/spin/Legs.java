package dev.costate.physics.spin;

import static dev.costate.autodiff.Functions.constant;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.Vec;
import dev.costate.autodiff.Vec3;
import dev.costate.ode.Method;
import dev.costate.physics.internal.Calculus;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** The models of batch evolutions, each made when it is first needed. */
final class Legs {
    private static final Map<List<Object>, Leg> MADE = new ConcurrentHashMap<>();

    private Legs() {}

    /** Between two values of 1/(2L). It gives the {@link Projection} but for q, and the tilts if the end is at infinity. */
    static Leg averaged() {
        return MADE.computeIfAbsent(
                List.of("averaged"),
                key -> new Leg(Method.vern7(), (m, holes, from, to, unlocated) -> {
                    var inspiral = new AveragedInspiral(m, holes, Vec3.of(0, 0, 1), from, to, unlocated);
                    return Vec.of(inspiral.projection().toVec().toList().subList(1, 6))
                            .concat(inspiral.asymptoticTilts());
                }));
    }

    /** From an orbital speed to a value of 1/(2L). It gives the tilts, their bounds if the end is finite, and the starting 1/(2L). */
    static Leg tilts(double order, boolean withSpins, boolean finite) {
        return MADE.computeIfAbsent(
                List.of("tilts", order, withSpins, finite),
                key -> new Leg(Method.vern7(), (m, holes, from, to, unlocated) -> {
                    Vec3 orbital = holes.orbitalAngularMomentum(from, order, withSpins);
                    Expr start = constant(0.5).over(orbital.norm());
                    var inspiral = new AveragedInspiral(m, holes, Calculus.unit(orbital), start, to, unlocated);
                    return finite
                            ? inspiral.tilts().concat(inspiral.bounds()).concat(Vec.of(start))
                            : inspiral.asymptoticTilts();
                }));
    }

    /** Between two orbital speeds. It gives the tilts, deltaphi and, for the precession package's equations, the time. */
    static Leg orbit(Approximant approximant) {
        return MADE.computeIfAbsent(
                List.of(approximant),
                key -> new Leg(
                        approximant == Approximant.SPIN_TAYLOR_T5 ? Method.vern7() : Method.vern9(),
                        (m, holes, from, to, unlocated) -> {
                            OrbitInspiral inspiral = OrbitInspiral.addTo(m, approximant, holes, from, to);
                            if (approximant == Approximant.SPIN_TAYLOR_T5) {
                                inspiral.stopAtBreakdown();
                            }
                            BlackHoles now = inspiral.holes();
                            return Vec.of(
                                    now.first().tilt(),
                                    now.second().tilt(),
                                    now.deltaPhi(),
                                    approximant == Approximant.PRECESSION ? inspiral.addTime() : constant(0));
                        }));
    }
}
