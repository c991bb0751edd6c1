package dev.costate.physics.surrogate.internal.waveforms;

import static dev.costate.autodiff.Functions.constant;
import static dev.costate.autodiff.Functions.cos;
import static dev.costate.autodiff.Functions.sin;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.Vec;
import dev.costate.physics.internal.Symbols;
import dev.costate.physics.internal.hdf5.Hdf5;
import dev.costate.physics.surrogate.Mode;
import dev.costate.physics.surrogate.internal.files.SurrogateFiles;
import dev.costate.physics.surrogate.internal.fits.FitCoordinates;
import dev.costate.physics.surrogate.internal.numerics.ComplexExpr;
import dev.costate.physics.surrogate.internal.numerics.NaturalSpline;
import dev.costate.physics.surrogate.internal.numerics.PointwiseFunction;
import dev.costate.physics.surrogate.internal.numerics.Quaternions;
import dev.costate.physics.surrogate.internal.numerics.SeriesChannels;
import dev.costate.physics.surrogate.internal.numerics.WignerMatrices;
import dev.costate.physics.surrogate.internal.request.BinaryParameters;
import dev.costate.physics.surrogate.internal.request.WaveformInputs;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;

/**
 * The waveforms of NRHybSur3dq8. The mode (2,2) is fitted as an amplitude and a phase, less the leading phase of
 * TaylorT3. The others are fitted in the frame that turns with half that phase.
 */
public final class HybridWaveforms {
    // The channels of the mode (2,2). Those of the other modes follow, two for each.
    private static final int AMPLITUDE = 0;
    private static final int PHASE = 1;

    private final double[] times;
    private final NaturalSpline spline;
    private final HybridModeFits fits;
    private final List<Mode> modes;
    private final PointwiseFunction coordinates =
            new PointwiseFunction(BinaryParameters.COUNT, p -> FitCoordinates.aligned(p.get(0), p.get(3), p.get(6)));

    /** Takes the mass ratio, the time, and the fitted amplitude and phase to the amplitude and the whole phase. */
    private final PointwiseFunction withTaylorT3;

    /** The {@link #assembly} for each choice of modes, with and without an observer. */
    private final Map<List<Object>, PointwiseFunction> assemblies = new ConcurrentHashMap<>();

    public HybridWaveforms(Hdf5 file) {
        times = SurrogateFiles.increasingTimes(file.get("domain"), 2 * HybridPhase.LEAD);
        spline = new NaturalSpline(times);
        fits = new HybridModeFits(file, times.length);
        modes = fits.modes().stream()
                .flatMap(mode -> Stream.of(mode, new Mode(mode.l(), -mode.m())))
                .distinct()
                .toList();
        double reference = file.get("TaylorT3_t_ref").number();
        double aligned = times[(int) file.get("phaseAlignIdx").number()];
        withTaylorT3 = new PointwiseFunction(4, x -> {
            Symbols s = new Symbols()
                    .with("q", x.get(0))
                    .with("t", x.get(1))
                    .with("phase", x.get(3))
                    .with("reference", reference)
                    .with("aligned", aligned);
            return Vec.of(x.get(2), s.of("""
                    phase - 2*(q/(1 + q)**2)**(-3/8)*(((reference - t)/5)**(5/8) - ((reference - aligned)/5)**(5/8))
                    """));
        });
    }

    /** All modes, those with negative m included. */
    public List<Mode> modes() {
        return modes;
    }

    public Strains strains(WaveformInputs inputs) {
        BinaryParameters binary = inputs.binary();
        List<Mode> selected = inputs.modes().select(modes, true);
        double[][] x = coordinates.at(binary.directions());
        double[][][] curves = dominantMode(binary, x);
        double[][] phases =
                Arrays.stream(curves).map(channels -> channels[PHASE]).toArray(double[][]::new);
        var phase = new HybridPhase(inputs, times, spline, phases);
        double[] grid = phase.grid();
        for (Mode mode : subdominant(selected)) {
            curves = SeriesChannels.join(curves, fits.curves(mode, x));
        }
        boolean observed = inputs.hasObserver();
        double[][][] strains = assemblies
                .computeIfAbsent(List.of(selected, observed), key -> assembly(selected, observed))
                .apply(SeriesChannels.join(
                        SeriesChannels.map(curves, spline.onto(grid)),
                        SeriesChannels.constant(phase.atReference(grid)),
                        inputs.observerChannels()));
        return new Strains(grid, selected, strains, () -> spins(binary));
    }

    /** The amplitude and the whole phase of the mode (2,2), from the coordinates of the fits in each direction. */
    private double[][][] dominantMode(BinaryParameters binary, double[][] x) {
        double[][][] massRatio = SeriesChannels.first(SeriesChannels.constant(binary.directions()), 1);
        double[][][] time = binary.fixedChannels(0);
        time[0][0] = times;
        return withTaylorT3.apply(SeriesChannels.join(massRatio, time, fits.curves(HybridModeFits.DOMINANT, x)));
    }

    /** Aligned spins stay as they were given. */
    private static double[][] spins(BinaryParameters binary) {
        return new double[][] {{0}, {0}, {binary.given()[3]}, {0}, {0}, {binary.given()[6]}};
    }

    /** The selected modes that have fits of their own, apart from (2,2). */
    private static List<Mode> subdominant(List<Mode> selected) {
        return selected.stream()
                .filter(mode -> mode.m() >= 0 && !mode.equals(HybridModeFits.DOMINANT))
                .toList();
    }

    /** The function from the curves, the phase at the reference and any observer to the strains. */
    private static PointwiseFunction assembly(List<Mode> selected, boolean observed) {
        List<Mode> subdominant = subdominant(selected);
        int referencePhase = 2 + 2 * subdominant.size();
        int observer = referencePhase + 1;
        return new PointwiseFunction(observer + (observed ? 4 : 0), channels -> {
            Expr orbitalPhase =
                    channels.get(PHASE).minus(channels.get(referencePhase)).over(2);
            List<ComplexExpr> values = selected.stream()
                    .map(mode -> inertialMode(mode, coorbitalMode(mode, subdominant, channels), orbitalPhase))
                    .toList();
            return observed
                    ? new WignerMatrices(Quaternions.rotation(channels, observer)).polarisations(selected, values)
                    : ComplexExpr.parts(values);
        });
    }

    /** The mode (l, |m|) in the frame that turns with the orbit. */
    private static ComplexExpr coorbitalMode(Mode mode, List<Mode> subdominant, Vec channels) {
        int index = subdominant.indexOf(new Mode(mode.l(), Math.abs(mode.m())));
        if (index < 0) {
            return new ComplexExpr(channels.get(AMPLITUDE), constant(0));
        }
        int first = 2 + 2 * index;
        return new ComplexExpr(channels.get(first), channels.get(first + 1));
    }

    /** Without precession, the mode (l, -m) is (-1)^l times the conjugate of the mode (l, m). */
    private static ComplexExpr inertialMode(Mode mode, ComplexExpr coorbital, Expr orbitalPhase) {
        ComplexExpr value =
                coorbital.times(new ComplexExpr(cos(orbitalPhase), sin(orbitalPhase)).power(-Math.abs(mode.m())));
        if (mode.m() >= 0) {
            return value;
        }
        return value.conjugate().times(constant(mode.l() % 2 == 0 ? 1 : -1));
    }
}
