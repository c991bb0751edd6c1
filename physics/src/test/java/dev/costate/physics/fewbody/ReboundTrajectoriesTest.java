package dev.costate.physics.fewbody;

import static org.assertj.core.api.Assertions.assertThat;

import dev.costate.autodiff.Vec3;
import dev.costate.ode.Run;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** The expected states come from IAS15 in REBOUND 5.2.5, and with relativity from gr_full in REBOUNDx 5.1.0. */
class ReboundTrajectoriesTest {
    private record Snapshot(List<double[]> positions, List<double[]> velocities) {
        Snapshot(double[][] positions, double[][] velocities) {
            this(List.of(positions), List.of(velocities));
        }
    }

    @Test
    void anInclinedTripleFollowsNewtonsGravity() {
        Snapshot start = new Snapshot(
                new double[][] {
                    {-2.653233551889181, 4.208883732680688, -0.20881032955449746},
                    {-2.3365932345770553, 4.691517504805518, 0.3480172159241625},
                    {5.068986865794269, -8.779742794454998, 0.0},
                },
                new double[][] {
                    {2.308058399421177, 0.03464403371083437, -2.1944332729390528},
                    {-5.340729383766359, -1.2304972029337287, 3.6573887882317546},
                    {1.120474038548297, 0.8795678600617535, 0.0},
                });
        Snapshot end = new Snapshot(
                new double[][] {
                    {-0.6011339483642993, -2.610291027323132, 0.3835720366667572},
                    {-0.4993757553079036, -3.0987589757327987, -0.636245406166604},
                    {1.1259492519362977, 5.586933015953515, -0.0022809912084874795},
                },
                new double[][] {
                    {-0.9924660857320791, -1.45490757492676, -0.07168979372794287},
                    {4.990327162151127, 2.045378606538071, 0.11585604975243247},
                    {-2.5021627644482467, 0.2846005137548977, 0.0027202048456057434},
                });
        Units units = Units.of(39.47841760435743, Double.POSITIVE_INFINITY);

        assertReaches(evolution(units, start, 1, 0.6, 0.8).until(10), end, 1e-10);
    }

    /** REBOUNDx iterates the accelerations on the right-hand side, which moves the end by 1.4e-8. */
    @Test
    void aTightTripleFollowsTheEinsteinInfeldHoffmannEquations() {
        Snapshot start = new Snapshot(
                new double[][] {
                    {0.37249321048961, -2.4976868493488813, 0.20269688942623443},
                    {-0.5321331578423005, -3.2665115262239235, -0.2895669848946207},
                    {3.3306690738754696e-16, 3.680188398235098, -2.7755575615628914e-17},
                },
                new double[][] {
                    {0.12927281700684098, 0.14785742046137387, 0.29886750453925487},
                    {0.5428963466974855, -0.3497187159648698, -0.42695357791322125},
                    {-0.3917694305346775, 0.0745736005492576, 0.0},
                });
        Snapshot end = new Snapshot(
                new double[][] {
                    {2.8900823945287635, -1.7516596534916096, 0.2954859264641811},
                    {2.176941949133777, -2.633953257682124, -0.44294997051889895},
                    {-3.3953443284639673, 2.765709759201701, 0.011208585972333266},
                },
                new double[][] {
                    {-0.07223668896534315, 0.2864101211179277, 0.2278205698830699},
                    {0.5714621293897244, -0.0025527204138211107, -0.328142428744037},
                    {-0.2521439636959915, -0.21894037995001528, 0.0014454172593665602},
                });
        Evolution evolution = evolution(Units.of(1, 300), start, 1, 0.7, 1.3)
                .forces(Forces.newtonian(), Forces.einsteinInfeldHoffmann());

        assertReaches(evolution.until(10), end, 1e-7);
    }

    private static Evolution evolution(Units units, Snapshot start, double... masses) {
        List<Body> bodies = IntStream.range(0, masses.length)
                .mapToObj(index -> Body.of("body" + index, masses[index]))
                .toList();
        return Evolution.of(FewBody.at(units, bodies, vectors(start.positions()), vectors(start.velocities())));
    }

    private static List<Vec3> vectors(List<double[]> rows) {
        return rows.stream().map(row -> Vec3.of(row[0], row[1], row[2])).toList();
    }

    private static void assertReaches(Evolution evolution, Snapshot end, double tolerance) {
        Run run = Systems.solve(evolution);
        assertThat(relativeError(run, "position", end.positions())).isLessThan(tolerance);
        assertThat(relativeError(run, "velocity", end.velocities())).isLessThan(tolerance);
    }

    /** The error at the end, in the Euclidean norm over all bodies. */
    private static double relativeError(Run run, String quantity, List<double[]> expected) {
        double error = 0;
        double size = 0;
        for (int body = 0; body < expected.size(); body++) {
            double[][] path = run.vector("body" + body + "." + quantity);
            error = Math.hypot(error, Systems.distance(path[path.length - 1], expected.get(body)));
            size = Math.hypot(size, Systems.distance(expected.get(body), new double[3]));
        }
        return error / size;
    }
}
