package dev.costate.physics.surrogate.internal.dynamics;

import static dev.costate.autodiff.Functions.atan2;
import static dev.costate.autodiff.Functions.constant;
import static dev.costate.autodiff.Functions.cos;
import static dev.costate.autodiff.Functions.hypot;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.Vec;
import dev.costate.autodiff.Vec3;
import dev.costate.ode.Method;
import dev.costate.ode.Model;
import dev.costate.ode.ModelBuilder;
import dev.costate.ode.Run;
import dev.costate.ode.Saving;
import dev.costate.ode.Scenarios;
import dev.costate.ode.Simulation;
import dev.costate.ode.SolveException;
import dev.costate.ode.Solver;
import dev.costate.ode.Span;
import dev.costate.ode.Status;
import dev.costate.physics.fewbody.Rotation;
import dev.costate.physics.internal.Calculus;
import dev.costate.physics.spin.Approximant;
import dev.costate.physics.spin.BlackHoles;
import dev.costate.physics.spin.OrbitInspiral;
import dev.costate.physics.surrogate.PrecessingModel;
import dev.costate.physics.surrogate.Request;
import dev.costate.physics.surrogate.internal.numerics.Quaternions;
import dev.costate.physics.surrogate.internal.request.WaveformInputs;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A binary at t = -100 M, where the remnant model is fitted.
 *
 * @param point the mass ratio, and both spins in the coorbital frame there
 * @param frame the turn from that frame to the one at the reference frequency
 */
@SuppressWarnings("ArrayRecordComponent") // Never changed or compared.
public record SpinsAtFitTime(double[] point, Rotation frame) {
    /** Below this orbital frequency, the spins are first evolved by post-Newtonian theory. */
    private static final double HAND_OVER_OMEGA = 0.03;

    private static final double HAND_OVER_TIME = -4000;
    private static final double FIT_TIME = -100;
    private static final List<String> NAMES =
            Stream.concat(Request.PARAMETERS.stream(), Stream.of("from", "to")).toList();
    private static final Model INSPIRAL = inspiral();

    /** Evolves the mass ratio and the spins in a point from an orbital angular frequency. */
    public static SpinsAtFitTime evolve(PrecessingModel model, double[] point, double omega) {
        double handOver = omega < HAND_OVER_OMEGA ? Math.max(omega, earliestOmega(model, point, omega)) : omega;
        Run run = model.dynamics(request(point, omega, handOver));
        int node = nearest(run.times(), FIT_TIME);
        var state = new FrameState(Vec.constants(FrameState.NAMES.stream()
                .mapToDouble(name -> run.signal(name)[node])
                .toArray()));
        return new SpinsAtFitTime(
                Calculus.values(Vec.constants(point[0]).concat(state.coorbitalSpins())),
                state.coprecessingFrame().times(state.orbitalTurn()));
    }

    /**
     * The frequency of the earliest time at which the surrogate can take over, by a trial from a frequency that it
     * always reaches. It is the slope of the parabola through the phase at three nodes.
     */
    private static double earliestOmega(PrecessingModel model, double[] point, double omega) {
        Run trial = model.dynamics(request(point, omega, HAND_OVER_OMEGA));
        double[] t = trial.times();
        double[] phase = trial.signal("phase");
        int i = Math.max(1, nearest(t, HAND_OVER_TIME));
        double before = t[i] - t[i - 1];
        double after = t[i + 1] - t[i];
        return ((phase[i + 1] - phase[i]) * before / after + (phase[i] - phase[i - 1]) * after / before)
                / (t[i + 1] - t[i - 1]);
    }

    /** The request for the binary at the same frequency or a later one. */
    private static Request request(double[] point, double from, double to) {
        double[] later = to > from
                ? postNewtonian(point, from, to)
                : DoubleStream.concat(Arrays.stream(point).skip(1), Arrays.stream(WaveformInputs.unturnedFrame()))
                        .toArray();
        return Request.of(point[0], Arrays.copyOfRange(later, 0, 3), Arrays.copyOfRange(later, 3, 6))
                .frame(Arrays.copyOfRange(later, 6, 10), later[10])
                .referenceFrequency(to / Math.PI)
                .unlimitedExtrapolation();
    }

    /** What the {@link #inspiral} logs at its end, between two orbital angular frequencies. */
    private static double[] postNewtonian(double[] point, double from, double to) {
        double[] row = DoubleStream.concat(Arrays.stream(point), DoubleStream.of(Math.cbrt(from), Math.cbrt(to)))
                .toArray();
        Run run = Simulation.of(INSPIRAL)
                .over(Scenarios.table(NAMES, new double[][] {row}), Span.of(0, 1))
                .solver(Solver.of(Method.vern7()).tolerances(1e-11, 1e-11))
                .saving(Saving.ends())
                .run()
                .get(0);
        if (run.status() == Status.FAILED) {
            throw new SolveException("the post-Newtonian evolution failed: " + run.message());
        }
        return run.vector("later")[1];
    }

    /**
     * The post-Newtonian inspiral. It logs the coorbital spins, the coprecessing frame as LALSuite chooses it, and the
     * phase.
     */
    private static Model inspiral() {
        ModelBuilder m = Model.builder("inspiral");
        Vec p = Vec.of(NAMES.stream().map(m::scenario).toList());
        OrbitInspiral inspiral = OrbitInspiral.addTo(
                m,
                Approximant.SPIN_TAYLOR_T4_CORRECTED,
                BlackHoles.of(p.get(0), constant(1), Calculus.triple(p, 1), Calculus.triple(p, 4)),
                Vec3.of(0, 0, 1),
                p.get(7),
                p.get(8));
        Expr phase = inspiral.addPhase();
        Vec3 axis = inspiral.axis();
        Expr azimuth = atan2(axis.y(), axis.x());
        Expr polar = atan2(hypot(axis.x(), axis.y()), axis.z());
        Rotation frame = Rotation.euler(
                azimuth.plus(Math.PI / 2),
                polar,
                azimuth.times(cos(polar)).plus(Math.PI / 2).negate());
        Vec spins = frame.inverse()
                .apply(inspiral.holes().first().spin())
                .toVec()
                .concat(frame.inverse().apply(inspiral.holes().second().spin()).toVec());
        m.log(
                "later",
                FrameState.turnedSpins(spins, 0, phase.negate())
                        .concat(Quaternions.parts(frame))
                        .concat(Vec.of(phase)));
        return m.build();
    }

    /** The index of the node nearest to a time. It is never the last, so that the node has a successor. */
    private static int nearest(double[] times, double time) {
        return IntStream.range(0, times.length - 1)
                .boxed()
                .min(Comparator.comparingDouble(i -> Math.abs(times[i] - time)))
                .orElseThrow();
    }
}
