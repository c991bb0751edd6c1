package dev.costate.physics.surrogate;

import static dev.costate.autodiff.Functions.constant;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.Vec;
import dev.costate.ode.Run;
import dev.costate.physics.fewbody.Rotation;
import dev.costate.physics.internal.Calculus;
import dev.costate.physics.internal.Hdf5;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/** NRSur7dq2, of Blackman and others, Physical Review D 96 (2017) 024058, or NRSur7dq4, of Varma and others, Physical Review Research 1 (2019) 033015. */
public final class PrecessingModel implements WaveformModel {
    private static final List<Mode> MODES = IntStream.rangeClosed(2, 4)
            .boxed()
            .flatMap(l -> IntStream.rangeClosed(-l, l).mapToObj(m -> new Mode(l, -m)))
            .toList();
    private static final int STATES = FrameDynamics.STATES.size();

    /** A curve in the coorbital frame. Each weight is a fit of the spins at its own time. */
    @SuppressWarnings("ArrayRecordComponent") // Never changed or compared.
    private record Piece(Mode mode, Basis basis, int[] nodes, List<Polynomials> weights) {}

    private final Validity validity;
    private final FrameDynamics dynamics;
    private final double[] times;
    private final Spline nodeSpline;
    private final UnaryOperator<double[]> ontoTimes;
    private final Spline spline;
    private final List<Piece> pieces = new ArrayList<>();
    /** From the states, the parameters and whether the holes are swapped; to the coorbital frame's quaternion and the features. */
    private final Pointwise frame;

    private final Pointwise inertialSpins;
    private final Map<List<Object>, Pointwise> assemblies = new ConcurrentHashMap<>();

    PrecessingModel(Hdf5 file) {
        boolean upToFour = file.get("ds_node_0").find("chiA_bVecIndices").isEmpty();
        validity = upToFour
                ? new Validity("NRSur7dq4", 4.01, 0.81, 6.01, 1)
                : new Validity("NRSur7dq2", 2.01, 0.81, 3.01, 1);
        dynamics = new FrameDynamics(new NodeFits(file), upToFour);
        times = Spline.increasing(file.get("t_coorb"), 3);
        spline = new Spline(times);
        nodeSpline = new Spline(dynamics.fits.times);
        ontoTimes = nodeSpline.onto(times);
        for (Mode mode : MODES.stream().filter(mode -> mode.m() >= 0).toList()) {
            (mode.m() == 0 ? List.of("real", "imag") : List.of("Re+", "Im+", "Re-", "Im-"))
                    .forEach(part ->
                            pieces.add(piece(mode, file.get("hCoorb_" + mode.l() + "_" + mode.m() + "_" + part))));
        }
        frame = onStates((state, q, coprecessing) -> Wigner.parts(
                        coprecessing.times(Rotation.euler(state.get(4), constant(0), constant(0))))
                .concat(dynamics.features(Vec.of(q)
                        .concat(FrameDynamics.turned(state, 5, state.get(4).negate())))));
        inertialSpins = onStates((state, q, coprecessing) -> coprecessing
                .apply(Calculus.triple(state, 5))
                .toVec()
                .concat(coprecessing.apply(Calculus.triple(state, 8)).toVec()));
    }

    @Override
    public String name() {
        return validity.name();
    }

    @Override
    public List<Mode> modes() {
        return MODES;
    }

    /**
     * The dynamics at the model's nodes, with t in M and the heavier hole first. The states are the coprecessing frame's quat_0 to quat_z, the orbital phase,
     * and chi1_x to chi2_z in that frame; omega is a signal.
     */
    public Run dynamics(Request request) {
        var unused = validity.check(request.directions()[0], request.unlimited);
        return dynamics.run(List.of(request), false).get(0);
    }

    @Override
    public Waveform evaluate(Request request) {
        List<String> warnings = validity.check(request.directions()[0], request.unlimited);
        return waveform(request, warnings, dynamics.run(List.of(request), request.differentiated));
    }

    @Override
    public List<Waveform> evaluate(List<Request> requests) {
        if (requests.isEmpty() || requests.stream().anyMatch(request -> request.differentiated)) {
            return WaveformModel.super.evaluate(requests);
        }
        List<List<String>> warnings = requests.stream()
                .map(request -> validity.check(request.directions()[0], request.unlimited))
                .toList();
        List<Run> runs = dynamics.run(requests, false);
        return IntStream.range(0, runs.size())
                .parallel()
                .mapToObj(i -> waveform(requests.get(i), warnings.get(i), runs.subList(i, i + 1)))
                .toList();
    }

    private Waveform waveform(Request request, List<String> warnings, List<Run> runs) {
        List<Mode> selected = request.select(MODES, false);
        double[] grid =
                request.grid(times, request.low == 0 ? times[0] : dynamics.timeOf(request, request.omegas()[0])[0]);
        double[][][] states = IntStream.rangeClosed(0, request.differentiated ? runs.size() : 0)
                .mapToObj(direction -> FrameDynamics.STATES.stream()
                        .map(name -> runs.get(Math.max(0, direction - 1)).signal(direction == 0 ? name : "d_" + name))
                        .toArray(double[][]::new))
                .toArray(double[][][]::new);
        double[][][] constants =
                Pointwise.join(Pointwise.constant(request.directions()), request.fixed(request.isSwapped() ? 1 : 0));
        double[][][] coorbital = frame.apply(Pointwise.join(Pointwise.map(states, ontoTimes), constants));
        double[][][] quaternion = Arrays.stream(coorbital)
                .map(channels -> Arrays.copyOf(channels, 4))
                .toArray(double[][][]::new);
        boolean observed = request.observer.length > 0;
        double[][][] strains = assemblies
                .computeIfAbsent(List.of(selected, observed), key -> assembly(selected, observed))
                .apply(Pointwise.join(pieces(selected, coorbital), quaternion, request.fixed(request.observer)));
        return Waveform.of(request, grid, mixed(selected), Pointwise.map(strains, spline.onto(grid)), warnings, () -> {
            double[][] spins = inertialSpins
                    .apply(Pointwise.join(
                            Pointwise.map(new double[][][] {states[0]}, nodeSpline.onto(grid)), constants))[0];
            return IntStream.range(0, 6)
                    .mapToObj(i -> spins[(i + (request.isSwapped() ? 3 : 0)) % 6])
                    .toArray(double[][]::new);
        });
    }

    private double[][][] pieces(List<Mode> selected, double[][][] coorbital) {
        double[][][] curves = new double[coorbital.length][pieces.size()][];
        double[][] features = new double[coorbital.length][Polynomials.VARIABLES];
        for (int index = 0; index < pieces.size(); index++) {
            Piece piece = pieces.get(index);
            boolean needed =
                    selected.contains(piece.mode) || selected.contains(new Mode(piece.mode.l(), -piece.mode.m()));
            double[][] weights = new double[coorbital.length][piece.nodes.length];
            for (int node = 0; node < piece.nodes.length && needed; node++) {
                for (int direction = 0; direction < coorbital.length; direction++) {
                    for (int feature = 0; feature < Polynomials.VARIABLES; feature++) {
                        features[direction][feature] = coorbital[direction][4 + feature][piece.nodes[node]];
                    }
                }
                double[][] values = piece.weights.get(node).along(features);
                for (int direction = 0; direction < coorbital.length; direction++) {
                    weights[direction][node] = values[direction][0];
                }
            }
            for (int direction = 0; direction < coorbital.length; direction++) {
                curves[direction][index] = needed ? piece.basis.sum(weights[direction]) : new double[1];
            }
        }
        return curves;
    }

    /** From the pieces, the coorbital frame and any observer. Turning the line of sight into that frame leaves one harmonic for each mode. */
    private Pointwise assembly(List<Mode> selected, boolean observed) {
        return new Pointwise(pieces.size() + (observed ? 8 : 4), channels -> {
            List<Complex> values =
                    selected.stream().map(mode -> coorbital(mode, channels)).toList();
            Rotation turn = Wigner.rotation(channels, pieces.size());
            if (observed) {
                return new Wigner(turn.inverse().times(Wigner.rotation(channels, pieces.size() + 4)))
                        .polarisations(selected, values);
            }
            var wigner = new Wigner(turn);
            return Complex.parts(mixed(selected).stream()
                    .map(mode -> IntStream.range(0, selected.size())
                            .filter(i -> selected.get(i).l() == mode.l())
                            .mapToObj(i -> values.get(i)
                                    .times(wigner.element(
                                            mode.l(), mode.m(), selected.get(i).m())))
                            .reduce(Complex.ZERO, Complex::plus))
                    .toList());
        });
    }

    private Complex coorbital(Mode mode, Vec channels) {
        int first = pieces.stream().map(Piece::mode).toList().indexOf(new Mode(mode.l(), Math.abs(mode.m())));
        var even = new Complex(channels.get(first), channels.get(first + 1));
        if (mode.m() == 0) {
            return even;
        }
        var odd = new Complex(channels.get(first + 2), channels.get(first + 3));
        return mode.m() < 0
                ? even.plus(odd)
                : even.plus(odd.times(constant(-1))).conjugate();
    }

    /** Precession mixes all m of one l. */
    private static List<Mode> mixed(List<Mode> selected) {
        return MODES.stream()
                .filter(mode -> selected.stream().anyMatch(other -> other.l() == mode.l()))
                .toList();
    }

    /** Of a normalised state, the mass ratio, and the coprecessing frame in the caller's axes. */
    private interface OfState {
        Vec apply(Vec state, Expr q, Rotation coprecessing);
    }

    private static Pointwise onStates(OfState function) {
        return new Pointwise(STATES + Polynomials.VARIABLES + 1, channels -> {
            Vec state =
                    FrameDynamics.normalised(channels, Vec.of(channels.toList().subList(STATES, channels.size())));
            Expr swapped = channels.get(channels.size() - 1);
            return function.apply(
                    state,
                    channels.get(STATES),
                    new Rotation(constant(1).minus(swapped), constant(0), constant(0), swapped)
                            .times(Wigner.rotation(state, 0)));
        });
    }

    private Piece piece(Mode mode, Hdf5 group) {
        var basis = new Basis(group.get("EIBasis"), times.length);
        int[] nodes = Arrays.stream(group.get("nodeIndices").numbers(basis.size()))
                .mapToInt(index -> (int) index)
                .toArray();
        if (Arrays.stream(nodes).anyMatch(index -> index < 0 || index >= times.length)) {
            throw group.error("has a node index outside t_coorb");
        }
        return new Piece(
                mode,
                basis,
                nodes,
                IntStream.range(0, nodes.length)
                        .mapToObj(j -> new Polynomials(List.of(
                                Polynomials.Terms.read(group.get("nodeModelers"), "coefs_" + j, "bfOrders_" + j))))
                        .toList());
    }
}
