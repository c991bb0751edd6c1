package dev.costate.physics.surrogate;

import static dev.costate.autodiff.Functions.constant;
import static dev.costate.autodiff.Functions.cos;
import static dev.costate.autodiff.Functions.sin;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.Vec;
import dev.costate.ode.ModelException;
import dev.costate.physics.internal.Hdf5;
import dev.costate.physics.internal.Symbols;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.DoubleFunction;
import java.util.function.DoubleUnaryOperator;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.hipparchus.analysis.solvers.BrentSolver;

/** NRHybSur3dq8, of Varma and others, Physical Review D 99 (2019) 064045. */
final class HybridModel implements WaveformModel {
    private static final Mode MAIN = new Mode(2, 2);
    private static final Validity VALIDITY = new Validity("NRHybSur3dq8", 8.01, 0.801, 10.01, 1);
    /** LALSuite's even samples count from this many of the model's times before the start. */
    private static final int LEAD = 5;

    private final double[] times;
    private final Spline spline;
    private final HybridPieces pieces;
    private final List<Mode> modes;
    private final Pointwise features =
            new Pointwise(Polynomials.VARIABLES, p -> Features.aligned(p.get(0), p.get(3), p.get(6)));
    /** From the mass ratio, the time, and the amplitude and phase curves; to the amplitude and the whole phase. */
    private final Pointwise withInspiral;

    private final Map<List<Object>, Pointwise> assemblies = new ConcurrentHashMap<>();

    HybridModel(Hdf5 file) {
        times = Spline.increasing(file.get("domain"), 2 * LEAD);
        spline = new Spline(times);
        pieces = new HybridPieces(file, times.length);
        modes = pieces.modes.stream()
                .flatMap(mode -> Stream.of(mode, new Mode(mode.l(), -mode.m())))
                .distinct()
                .toList();
        double reference = file.get("TaylorT3_t_ref").number();
        double aligned = times[(int) file.get("phaseAlignIdx").number()];
        withInspiral = new Pointwise(
                4,
                x -> Vec.of(
                        x.get(2),
                        new Symbols()
                                .with("q", x.get(0))
                                .with("t", x.get(1))
                                .with("phase", x.get(3))
                                .with("reference", reference)
                                .with("aligned", aligned)
                                .of(
                                        "phase - 2*(q/(1 + q)**2)**(-3/8)*(((reference - t)/5)**(5/8) - ((reference - aligned)/5)**(5/8))")));
    }

    @Override
    public String name() {
        return VALIDITY.name();
    }

    @Override
    public List<Mode> modes() {
        return modes;
    }

    @Override
    public Waveform evaluate(Request request) {
        double[][] directions = request.directions();
        VALIDITY.requireAligned(directions[0]);
        if (!Arrays.equals(request.frame, new double[] {1, 0, 0, 0, 0})) {
            throw new ModelException(
                    name() + " does not precess, so it takes no initial quaternion or orbital phase; use phi_ref");
        }
        List<String> warnings = VALIDITY.check(directions[0], request.unlimited);
        List<Mode> selected = request.select(modes, true);
        double[][] x = features.at(directions);
        double[][][] inputs = Pointwise.join(
                Pointwise.constant(
                        Arrays.stream(directions).map(p -> new double[] {p[0]}).toArray(double[][]::new)),
                request.fixed(0),
                pieces.curves(MAIN, x));
        inputs[0][1] = times;
        double[][][] main = withInspiral.apply(inputs);
        double[] grid = grid(request, main[0][1]);
        double[][][] curves = Stream.concat(
                        Stream.<double[][][]>of(main), others(selected).stream().map(mode -> pieces.curves(mode, x)))
                .reduce(Pointwise::join)
                .orElseThrow();
        boolean observed = request.observer.length > 0;
        double[][][] strains = assemblies
                .computeIfAbsent(List.of(selected, observed), key -> assembly(selected, observed))
                .apply(Pointwise.join(
                        Pointwise.map(curves, spline.onto(grid)),
                        Pointwise.constant(zeroOfPhase(request, main, grid)),
                        request.fixed(request.observer)));
        double[] p = directions[0];
        return Waveform.of(
                request, grid, selected, strains, warnings, () -> new double[][] {
                    {0}, {0}, {p[request.isSwapped() ? 6 : 3]}, {0}, {0}, {p[request.isSwapped() ? 3 : 6]}
                });
    }

    private double[] grid(Request request, double[] phase) {
        if (request.low == 0) {
            return request.grid(times, times[0]);
        }
        double omega = request.omegas()[0];
        double start = timeOf(request, omega, phase);
        if (request.step == 0) {
            return request.grid(times, start);
        }
        double[] even = request.grid(times, times[Math.max(0, nearest(times, phase, omega) - LEAD)]);
        return Arrays.copyOfRange(even, nearest(even, spline.onto(even).apply(phase), omega), even.length);
    }

    /** For each direction, the phase at the reference. With an even step that is a sample, as in LALSuite. Otherwise it is the time of the frequency itself, which moves smoothly. */
    private double[][] zeroOfPhase(Request request, double[][][] main, double[] grid) {
        double omega = request.omegas()[1];
        double exact = omega == 0 ? times[0] : timeOf(request, omega, main[0][1]);
        boolean moves = omega > 0 && request.step == 0;
        double time = moves || omega == 0
                ? exact
                : grid[
                        omega == request.omegas()[0]
                                ? 0
                                : nearest(grid, spline.onto(grid).apply(main[0][1]), omega)];
        double[] phase = spline.through(main[0][1]).apply(time);
        return IntStream.range(0, main.length)
                .mapToObj(direction -> {
                    double[] change = spline.through(main[direction][1]).apply(time);
                    return new double[] {
                        direction == 0
                                ? phase[0] - (request.isSwapped() ? 2 * Math.PI : 0)
                                : change[0] - (moves ? phase[1] * change[1] / phase[2] : 0)
                    };
                })
                .toArray(double[][]::new);
    }

    /** The first time before the peak at which the orbit has this frequency. */
    private double timeOf(Request request, double omega, double[] phase) {
        DoubleFunction<double[]> curve = spline.through(phase);
        DoubleUnaryOperator frequency = time -> curve.apply(time)[1] / 2;
        int after = IntStream.range(0, times.length)
                .takeWhile(node -> times[node] <= 0)
                .filter(node -> frequency.applyAsDouble(times[node]) > omega)
                .findFirst()
                .orElse(0);
        if (after == 0) {
            throw request.outOfRange(omega, frequency.applyAsDouble(times[0]), frequency.applyAsDouble(0));
        }
        return new BrentSolver(1e-16, 1e-13, 0)
                .solve(1000, time -> frequency.applyAsDouble(time) - omega, times[after - 1], times[after]);
    }

    /** The sample whose forward difference comes nearest to an orbital frequency, where it is first reached. */
    private static int nearest(double[] times, double[] phase, double omega) {
        IntToDoubleFunction excess = i -> (phase[i + 1] - phase[i]) / (times[i + 1] - times[i]) / 2 - omega;
        int above = IntStream.range(0, times.length - 1)
                .filter(i -> excess.applyAsDouble(i) > 0)
                .findFirst()
                .orElse(times.length - 1);
        return above > 0 && above < times.length - 1 && -excess.applyAsDouble(above - 1) < excess.applyAsDouble(above)
                ? above - 1
                : above;
    }

    private static List<Mode> others(List<Mode> selected) {
        return selected.stream()
                .filter(mode -> mode.m() >= 0 && !mode.equals(MAIN))
                .toList();
    }

    /** From the curves, the zero of the phase and any observer. */
    private static Pointwise assembly(List<Mode> selected, boolean observed) {
        List<Mode> others = others(selected);
        int zero = 2 + 2 * others.size();
        return new Pointwise(zero + (observed ? 5 : 1), channels -> {
            Expr orbital = channels.get(1).minus(channels.get(zero)).over(2);
            List<Complex> values = selected.stream()
                    .map(mode -> {
                        int index = 2 + 2 * others.indexOf(new Mode(mode.l(), Math.abs(mode.m())));
                        Complex value = new Complex(
                                        channels.get(index), index == 0 ? constant(0) : channels.get(index + 1))
                                .times(new Complex(cos(orbital), sin(orbital)).power(-Math.abs(mode.m())));
                        return mode.m() >= 0 ? value : value.conjugate().times(constant(mode.l() % 2 == 0 ? 1 : -1));
                    })
                    .toList();
            return observed
                    ? new Wigner(Wigner.rotation(channels, zero + 1)).polarisations(selected, values)
                    : Complex.parts(values);
        });
    }
}
