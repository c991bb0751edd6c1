package dev.costate.physics.surrogate.internal.waveforms;

import static dev.costate.autodiff.Functions.constant;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.Vec;
import dev.costate.ode.Run;
import dev.costate.physics.fewbody.Rotation;
import dev.costate.physics.internal.hdf5.Hdf5;
import dev.costate.physics.surrogate.Mode;
import dev.costate.physics.surrogate.internal.dynamics.FrameDynamics;
import dev.costate.physics.surrogate.internal.dynamics.FrameState;
import dev.costate.physics.surrogate.internal.files.SurrogateFiles;
import dev.costate.physics.surrogate.internal.numerics.ComplexExpr;
import dev.costate.physics.surrogate.internal.numerics.NaturalSpline;
import dev.costate.physics.surrogate.internal.numerics.PointwiseFunction;
import dev.costate.physics.surrogate.internal.numerics.Quaternions;
import dev.costate.physics.surrogate.internal.numerics.SeriesChannels;
import dev.costate.physics.surrogate.internal.numerics.WignerMatrices;
import dev.costate.physics.surrogate.internal.request.BinaryParameters;
import dev.costate.physics.surrogate.internal.request.RequestedFrequencies;
import dev.costate.physics.surrogate.internal.request.WaveformInputs;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/**
 * The waveforms of NRSur7dq2 or NRSur7dq4: modes that are fitted in the coorbital frame, and turned by the
 * {@link FrameDynamics} into the inertial one.
 */
public final class PrecessingWaveforms {
    /** Every mode up to l = 4, by l and then by falling m. */
    public static final List<Mode> MODES = IntStream.rangeClosed(2, 4)
            .boxed()
            .flatMap(l -> IntStream.rangeClosed(-l, l).mapToObj(m -> new Mode(l, -m)))
            .toList();

    private static final int QUATERNION_SIZE = 4;

    /** A function of a normalised state, the mass ratio, and the coprecessing frame in the caller's axes. */
    private interface StateFunction {
        Vec apply(FrameState state, Expr q, Rotation coprecessing);
    }

    private final FrameDynamics dynamics;

    /** The times at which the pieces are given. They are finer than the nodes of the dynamics. */
    private final double[] times;

    private final NaturalSpline spline;
    private final NaturalSpline nodeSpline;
    private final UnaryOperator<double[]> nodesOntoTimes;
    private final List<CoorbitalPiece> pieces = new ArrayList<>();

    /** Gives the coorbital frame's quaternion, and then the coordinates of the fits. */
    private final PointwiseFunction frameAndCoordinates;

    private final PointwiseFunction inertialSpins;

    /** The {@link #assembly} for each choice of modes, with and without an observer. */
    private final Map<List<Object>, PointwiseFunction> assemblies = new ConcurrentHashMap<>();

    public PrecessingWaveforms(Hdf5 file, FrameDynamics dynamics) {
        this.dynamics = dynamics;
        times = SurrogateFiles.increasingTimes(file.get("t_coorb"), 3);
        spline = new NaturalSpline(times);
        nodeSpline = new NaturalSpline(dynamics.times());
        nodesOntoTimes = nodeSpline.onto(times);
        for (Mode mode : MODES) {
            for (String part : storedParts(mode)) {
                Hdf5 group = file.get("hCoorb_" + mode.l() + "_" + mode.m() + "_" + part);
                pieces.add(new CoorbitalPiece(mode, group, times.length));
            }
        }
        frameAndCoordinates =
                onStates((state, q, coprecessing) -> Quaternions.parts(coprecessing.times(state.orbitalTurn()))
                        .concat(dynamics.coordinates(Vec.of(q).concat(state.coorbitalSpins()))));
        inertialSpins = onStates((state, q, coprecessing) -> coprecessing
                .apply(state.spin(0))
                .toVec()
                .concat(coprecessing.apply(state.spin(1)).toVec()));
    }

    /** The waveform of a request, from the runs of its dynamics. */
    public Strains strains(WaveformInputs inputs, List<Run> runs) {
        BinaryParameters binary = inputs.binary();
        List<Mode> selected = inputs.modes().select(MODES, false);
        double[] grid = inputs.times().grid(times, startTime(inputs));
        double[][][] states = FrameDynamics.states(runs, binary.differentiated());
        double[][][] constants = SeriesChannels.join(
                SeriesChannels.constant(binary.directions()), binary.fixedChannels(binary.isSwapped() ? 1 : 0));
        double[][][] coorbital =
                frameAndCoordinates.apply(SeriesChannels.join(SeriesChannels.map(states, nodesOntoTimes), constants));
        boolean observed = inputs.hasObserver();
        double[][][] strains = assemblies
                .computeIfAbsent(List.of(selected, observed), key -> assembly(selected, observed))
                .apply(SeriesChannels.join(
                        curves(selected, coorbital),
                        SeriesChannels.first(coorbital, QUATERNION_SIZE),
                        inputs.observerChannels()));
        return new Strains(
                grid,
                mixed(selected),
                SeriesChannels.map(strains, spline.onto(grid)),
                () -> spins(states[0], constants, grid, binary.isSwapped()));
    }

    /** The pieces of a mode in the file. Those of m above 0 are the parts that it and its mirror image share. */
    private static List<String> storedParts(Mode mode) {
        if (mode.m() < 0) {
            return List.of();
        }
        return mode.m() == 0 ? List.of("real", "imag") : List.of("Re+", "Im+", "Re-", "Im-");
    }

    private double startTime(WaveformInputs inputs) {
        RequestedFrequencies frequencies = inputs.frequencies();
        return frequencies.low() == 0 ? times[0] : dynamics.timeOf(inputs, frequencies.startOmega());
    }

    /** The components of both spins in the inertial frame, with the holes in the caller's order. */
    private double[][] spins(double[][] states, double[][][] constants, double[] grid, boolean swapped) {
        double[][][] onGrid = SeriesChannels.map(new double[][][] {states}, nodeSpline.onto(grid));
        double[][] spins = inertialSpins.apply(SeriesChannels.join(onGrid, constants))[0];
        return swapped ? new double[][] {spins[3], spins[4], spins[5], spins[0], spins[1], spins[2]} : spins;
    }

    /** A channel for each piece. One that no selected mode needs is zero. */
    private double[][][] curves(List<Mode> selected, double[][][] coorbital) {
        int directions = coorbital.length;
        double[][][] channels = new double[directions][pieces.size()][];
        for (int index = 0; index < pieces.size(); index++) {
            CoorbitalPiece piece = pieces.get(index);
            double[][] curves =
                    piece.isPartOf(selected) ? piece.curves(coorbital, QUATERNION_SIZE) : new double[directions][1];
            for (int direction = 0; direction < directions; direction++) {
                channels[direction][index] = curves[direction];
            }
        }
        return channels;
    }

    /**
     * The function from the pieces, the coorbital frame and any observer to the strains. Turning the line of sight into
     * that frame leaves one harmonic for each mode.
     */
    private PointwiseFunction assembly(List<Mode> selected, boolean observed) {
        int observerChannel = pieces.size() + QUATERNION_SIZE;
        return new PointwiseFunction(observerChannel + (observed ? QUATERNION_SIZE : 0), channels -> {
            List<ComplexExpr> values =
                    selected.stream().map(mode -> coorbitalMode(mode, channels)).toList();
            Rotation frame = Quaternions.rotation(channels, pieces.size());
            if (observed) {
                Rotation sight = frame.inverse().times(Quaternions.rotation(channels, observerChannel));
                return new WignerMatrices(sight).polarisations(selected, values);
            }
            var wigner = new WignerMatrices(frame);
            return ComplexExpr.parts(mixed(selected).stream()
                    .map(mode -> wigner.rotatedMode(mode, selected, values))
                    .toList());
        });
    }

    private ComplexExpr coorbitalMode(Mode mode, Vec channels) {
        int first = pieces.stream().map(CoorbitalPiece::mode).toList().indexOf(new Mode(mode.l(), Math.abs(mode.m())));
        var even = new ComplexExpr(channels.get(first), channels.get(first + 1));
        if (mode.m() == 0) {
            return even;
        }
        var odd = new ComplexExpr(channels.get(first + 2), channels.get(first + 3));
        return mode.m() < 0
                ? even.plus(odd)
                : even.plus(odd.times(constant(-1))).conjugate();
    }

    /** The modes in the inertial frame. Precession mixes all m of one l. */
    private static List<Mode> mixed(List<Mode> selected) {
        return MODES.stream()
                .filter(mode -> selected.stream().anyMatch(other -> other.l() == mode.l()))
                .toList();
    }

    /**
     * A function of channels that hold the states, the binary's parameters, and 1 if the holes are swapped or else 0.
     */
    private static PointwiseFunction onStates(StateFunction function) {
        int states = FrameState.NAMES.size();
        return new PointwiseFunction(states + BinaryParameters.COUNT + 1, channels -> {
            Vec parameters = Vec.of(channels.toList().subList(states, states + BinaryParameters.COUNT));
            FrameState state = new FrameState(channels).normalised(parameters);
            Expr swapped = channels.get(channels.size() - 1);
            var halfTurnIfSwapped = new Rotation(constant(1).minus(swapped), constant(0), constant(0), swapped);
            return function.apply(state, parameters.get(0), halfTurnIfSwapped.times(state.coprecessingFrame()));
        });
    }
}
