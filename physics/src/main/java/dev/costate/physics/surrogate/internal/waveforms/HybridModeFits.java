package dev.costate.physics.surrogate.internal.waveforms;

import dev.costate.physics.internal.hdf5.Hdf5;
import dev.costate.physics.surrogate.Mode;
import dev.costate.physics.surrogate.internal.fits.GaussianProcesses;
import dev.costate.physics.surrogate.internal.fits.ReducedBasis;
import dev.costate.physics.surrogate.internal.numerics.SeriesChannels;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;

/**
 * The fitted curves of NRHybSur3dq8, from LALSuite's file or gwsurrogate's. Each mode has two: the amplitude and the
 * phase of (2,2), and the real and imaginary parts of the others.
 */
final class HybridModeFits {
    static final Mode DOMINANT = new Mode(2, 2);

    private static final int COORDINATES = 3;

    /** A curve as a sum over a basis, with a fit for each weight. */
    private record FittedCurve(ReducedBasis basis, GaussianProcesses weights) {}

    private final List<Mode> modes;

    /** The curves by their mode and the name of their part, as in "(2,2)amp". */
    private final Map<String, FittedCurve> curves = new HashMap<>();

    private final int length;

    HybridModeFits(Hdf5 file, int length) {
        this.length = length;
        boolean lal = file.find("sur_subs").isEmpty();
        Map<Mode, Hdf5> groups =
                new TreeMap<>(Comparator.comparingInt(Mode::l).thenComparing(Mode::m, Comparator.reverseOrder()));
        groups.putAll(lal ? lalModes(file) : pythonModes(file));
        groups.forEach((mode, group) -> readMode(file, lal, mode, group));
        modes = List.copyOf(groups.keySet());
        if (!modes.contains(DOMINANT)) {
            throw file.error("lacks the mode (2,2)");
        }
    }

    /** The modes with m of at least 0, by l and then by falling m. */
    List<Mode> modes() {
        return modes;
    }

    /**
     * The two curves of a mode as {@link SeriesChannels}, from the coordinates of the fits in each direction. A curve
     * that a mode with m = 0 does not have is zero.
     */
    double[][][] curves(Mode mode, double[][] coordinates) {
        List<String> parts = parts(mode);
        double[][][] channels = new double[coordinates.length][parts.size()][];
        for (int part = 0; part < parts.size(); part++) {
            FittedCurve curve = curves.get(mode + parts.get(part));
            double[][] values = curve == null ? new double[coordinates.length][length] : evaluate(curve, coordinates);
            for (int direction = 0; direction < coordinates.length; direction++) {
                channels[direction][part] = values[direction];
            }
        }
        return channels;
    }

    private static double[][] evaluate(FittedCurve curve, double[][] coordinates) {
        return Arrays.stream(curve.weights().withTangents(coordinates))
                .map(curve.basis()::sum)
                .toArray(double[][]::new);
    }

    private static Map<Mode, Hdf5> lalModes(Hdf5 file) {
        Map<Mode, Hdf5> groups = new HashMap<>();
        double[] pairs = file.get("mode_list").numbers();
        for (int i = 0; i + 1 < pairs.length; i += 2) {
            var mode = new Mode((int) pairs[i], (int) pairs[i + 1]);
            groups.put(mode, file.get("l" + mode.l() + "_m" + mode.m()));
        }
        return groups;
    }

    /** The Python package stores a dictionary as a list of keys beside numbered items. */
    private static Map<Mode, Hdf5> pythonModes(Hdf5 file) {
        Map<Mode, Hdf5> groups = new HashMap<>();
        Hdf5 keys = file.get("sur_subs/LIST_KEYS");
        for (int i = 0; i < keys.names().size(); i++) {
            int l = (int) keys.get("TUPLE_ITEM_" + i + "/ITEM_0").number();
            int m = (int) keys.get("TUPLE_ITEM_" + i + "/ITEM_1").number();
            groups.put(new Mode(l, m), file.get("sur_subs/ITEM_" + i));
        }
        return groups;
    }

    private static List<String> pythonParts(Hdf5 group) {
        return IntStream.range(0, group.get("func_subs/LIST_KEYS").names().size())
                .mapToObj(
                        i -> group.get("func_subs/LIST_KEYS/ITEM_" + i).texts().get(0))
                .toList();
    }

    private void readMode(Hdf5 file, boolean lal, Mode mode, Hdf5 group) {
        List<String> stored = lal ? group.names() : pythonParts(group);
        for (String part : parts(mode)) {
            if (stored.contains(part)) {
                Hdf5 piece = group.get(lal ? part : "func_subs/ITEM_" + stored.indexOf(part));
                curves.put(mode + part, readCurve(file, lal, piece));
            } else if (mode.m() != 0) {
                throw group.error("lacks the piece " + part);
            }
        }
    }

    private FittedCurve readCurve(Hdf5 file, boolean lal, Hdf5 piece) {
        var basis = new ReducedBasis(piece.get("ei_basis"), length);
        List<Hdf5> fits = new ArrayList<>();
        for (int node = 0; node < basis.size(); node++) {
            fits.add(piece.get(
                    lal ? "node_num_" + node : "node_functions/ITEM_" + node + "/node_function/DICT_fit_data"));
        }
        return new FittedCurve(basis, new GaussianProcesses(file, fits, COORDINATES, false));
    }

    private static List<String> parts(Mode mode) {
        return mode.equals(DOMINANT) ? List.of("amp", "phase") : List.of("re", "im");
    }
}
