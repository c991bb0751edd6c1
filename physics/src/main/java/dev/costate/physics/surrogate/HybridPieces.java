package dev.costate.physics.surrogate;

import dev.costate.physics.internal.Hdf5;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.IntStream;

/** The curves of NRHybSur3dq8, from either layout of its file. Each mode has two: the amplitude and the phase of (2,2), and the real and imaginary parts of the others. */
final class HybridPieces {
    private record Piece(Basis basis, Gaussians weights) {}

    /** Those with m of at least 0, by l and then by falling m. */
    final List<Mode> modes;

    private final Map<String, Piece> pieces = new HashMap<>();
    private final int length;

    HybridPieces(Hdf5 file, int length) {
        this.length = length;
        boolean lal = file.find("sur_subs").isEmpty();
        Map<Mode, Hdf5> groups =
                new TreeMap<>(Comparator.comparingInt(Mode::l).thenComparing(Mode::m, Comparator.reverseOrder()));
        if (lal) {
            double[] list = file.get("mode_list").numbers();
            IntStream.range(0, list.length / 2)
                    .mapToObj(i -> new Mode((int) list[2 * i], (int) list[2 * i + 1]))
                    .forEach(mode -> groups.put(mode, file.get("l" + mode.l() + "_m" + mode.m())));
        } else {
            Hdf5 keys = file.get("sur_subs/LIST_KEYS");
            IntStream.range(0, keys.names().size())
                    .forEach(i -> groups.put(
                            new Mode(
                                    (int) keys.get("TUPLE_ITEM_" + i + "/ITEM_0")
                                            .number(),
                                    (int) keys.get("TUPLE_ITEM_" + i + "/ITEM_1")
                                            .number()),
                            file.get("sur_subs/ITEM_" + i)));
        }
        groups.forEach((mode, group) -> {
            List<String> names = lal
                    ? group.names()
                    : IntStream.range(
                                    0, group.get("func_subs/LIST_KEYS").names().size())
                            .mapToObj(i -> group.get("func_subs/LIST_KEYS/ITEM_" + i)
                                    .texts()
                                    .get(0))
                            .toList();
            for (String part : parts(mode)) {
                if (names.contains(part)) {
                    Hdf5 piece = group.get(lal ? part : "func_subs/ITEM_" + names.indexOf(part));
                    var basis = new Basis(piece.get("ei_basis"), length);
                    pieces.put(
                            mode + part,
                            new Piece(
                                    basis,
                                    new Gaussians(
                                            file,
                                            IntStream.range(0, basis.size())
                                                    .mapToObj(k -> piece.get(
                                                            lal
                                                                    ? "node_num_" + k
                                                                    : "node_functions/ITEM_" + k
                                                                            + "/node_function/DICT_fit_data"))
                                                    .toList(),
                                            3,
                                            false)));
                } else if (mode.m() != 0) {
                    throw group.error("lacks the piece " + part);
                }
            }
        });
        modes = List.copyOf(groups.keySet());
        if (!modes.contains(new Mode(2, 2))) {
            throw file.error("lacks the mode (2,2)");
        }
    }

    /** By direction, the two curves of a mode. One that a mode with m = 0 does not have is zero. */
    double[][][] curves(Mode mode, double[][] features) {
        List<double[][]> parts = parts(mode).stream()
                .map(part -> Optional.ofNullable(pieces.get(mode + part))
                        .map(piece -> Arrays.stream(piece.weights.along(features))
                                .map(piece.basis::sum)
                                .toArray(double[][]::new))
                        .orElseGet(() -> new double[features.length][length]))
                .toList();
        return IntStream.range(0, features.length)
                .mapToObj(direction -> new double[][] {parts.get(0)[direction], parts.get(1)[direction]})
                .toArray(double[][][]::new);
    }

    private static List<String> parts(Mode mode) {
        return mode.equals(new Mode(2, 2)) ? List.of("amp", "phase") : List.of("re", "im");
    }
}
