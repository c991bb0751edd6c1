package dev.costate.physics.fewbody;

import static org.assertj.core.api.Assertions.assertThat;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.Vec;
import dev.costate.autodiff.Vec3;
import dev.costate.ode.Direction;
import dev.costate.ode.Run;
import dev.costate.ode.Status;
import dev.costate.physics.internal.Calculus;
import java.util.Arrays;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Small systems in units where G is 1. */
final class Systems {
    static final Units NEWTON = Units.of(1, Double.POSITIVE_INFINITY);

    private Systems() {}

    static Evolution binary(Units units, Body first, Body second, Orbit orbit, Force... further) {
        return Evolution.of(FewBody.of(units, Binary.of(first, second, orbit)))
                .forces(Stream.concat(Stream.of(Forces.newtonian()), Stream.of(further))
                        .toArray(Force[]::new));
    }

    static Run solve(Evolution evolution) {
        Run run = evolution.run().run();
        assertThat(run.status()).as(run.message()).isNotEqualTo(Status.FAILED);
        return run;
    }

    static double[] values(Expr... expressions) {
        return Calculus.values(Vec.of(expressions));
    }

    static double[] values(Vec3 vector) {
        return Calculus.values(vector.toVec());
    }

    static double change(Run run, String signal) {
        return run.finalValue(signal) - run.signal(signal)[0];
    }

    /** The largest relative change of a scalar or a vector. */
    static double wander(Run run, String signal) {
        double[][] rows = run.vector(signal);
        return Arrays.stream(rows)
                        .mapToDouble(row -> distance(row, rows[0]))
                        .max()
                        .orElseThrow()
                / distance(rows[0], new double[rows[0].length]);
    }

    static double distance(double[] a, double[] b) {
        return Math.sqrt(IntStream.range(0, a.length)
                .mapToDouble(i -> Math.pow(a[i] - b[i], 2))
                .sum());
    }

    /** How far a flat orbit turns beyond a full circle from one periapsis to the next. */
    static double advance(Evolution evolution) {
        Run run = solve(evolution
                .periods(2.9)
                .tolerance(1e-15)
                .conditions(now -> now.model()
                        .when(
                                "periapsis",
                                now.pair(0, 1).separation().dot(now.pair(0, 1).velocity()),
                                Direction.UP)));
        double[] angles = run.events().stream()
                .map(event -> run.vectorAt(event.time(), "orbit1.r"))
                .mapToDouble(r -> Math.atan2(r[1], r[0]))
                .toArray();
        return angles[1] - angles[0];
    }
}
