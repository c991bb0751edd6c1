package dev.costate.physics.spin.internal.batch;

import static dev.costate.autodiff.Functions.constant;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.Vec;
import dev.costate.autodiff.Vec3;
import dev.costate.ode.Method;
import dev.costate.physics.internal.Calculus;
import dev.costate.physics.spin.Approximant;
import dev.costate.physics.spin.BlackHoles;
import dev.costate.physics.spin.OrbitInspiral;
import dev.costate.physics.spin.internal.dynamics.PrecessionAveragedEquations;
import dev.costate.physics.spin.internal.dynamics.SpinProjection;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;

/** The solvers of batch evolutions. Each is made when it is first needed, and then kept. */
public final class InspiralSolvers {
    private static final Map<List<Object>, InspiralSolver> CACHE = new ConcurrentHashMap<>();

    private InspiralSolvers() {}

    /**
     * Averages over precession between two values of 1/(2L). Its results are a, b, p1, p2 and c of
     * {@link SpinProjection}, and then both tilts, which hold if the end is at infinity.
     */
    public static InspiralSolver precessionAveraged() {
        return cached(List.of("averaged"), Method::vern7, (m, holes, from, to, kinks) -> {
            var inspiral = new PrecessionAveragedEquations(m, holes, Vec3.of(0, 0, 1), from, to, kinks);
            SpinProjection spins = inspiral.projection();
            return Vec.of(spins.a(), spins.b(), spins.p1(), spins.p2(), spins.c())
                    .concat(inspiral.asymptoticTilts());
        });
    }

    /** Averages over precession from an orbital speed to infinity, where 1/(2L) is 0. Its results are both tilts. */
    public static InspiralSolver tiltsAtInfinity(double order, boolean withSpins) {
        return tilts(order, withSpins, false);
    }

    /**
     * Averages over precession from an orbital speed to a value of 1/(2L). Its results are both mean tilts, the least
     * and the greatest of the first, those of the second, and the starting 1/(2L).
     */
    public static InspiralSolver tiltsWithBounds(double order, boolean withSpins) {
        return tilts(order, withSpins, true);
    }

    /**
     * Averages over the orbit between two orbital speeds. Its results are both tilts, deltaphi, and the time, which is
     * 0 for all equations but the precession package's.
     */
    public static InspiralSolver orbitAveraged(Approximant approximant) {
        boolean towardsMerger = approximant == Approximant.SPIN_TAYLOR_T5;
        Supplier<Method> method = towardsMerger ? Method::vern7 : Method::vern9;
        return cached(List.of(approximant), method, (m, holes, from, to, kinks) -> {
            OrbitInspiral inspiral = OrbitInspiral.addTo(m, approximant, holes, from, to);
            if (towardsMerger) {
                inspiral.stopAtBreakdown();
            }
            BlackHoles now = inspiral.holes();
            return Vec.of(
                    now.first().tilt(),
                    now.second().tilt(),
                    now.deltaPhi(),
                    approximant == Approximant.PRECESSION ? inspiral.addTime() : constant(0));
        });
    }

    private static InspiralSolver tilts(double order, boolean withSpins, boolean finite) {
        return cached(List.of("tilts", order, withSpins, finite), Method::vern7, (m, holes, from, to, kinks) -> {
            Vec3 orbital = holes.orbitalAngularMomentum(from, order, withSpins);
            Expr start = constant(0.5).over(orbital.norm());
            var inspiral = new PrecessionAveragedEquations(m, holes, Calculus.unit(orbital), start, to, kinks);
            return finite
                    ? inspiral.tilts().concat(inspiral.bounds()).concat(Vec.of(start))
                    : inspiral.asymptoticTilts();
        });
    }

    private static InspiralSolver cached(
            List<Object> key, Supplier<Method> method, InspiralSolver.Equations equations) {
        return CACHE.computeIfAbsent(key, unused -> new InspiralSolver(method.get(), equations));
    }
}
