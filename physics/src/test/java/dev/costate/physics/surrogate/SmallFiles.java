package dev.costate.physics.surrogate;

import io.jhdf.HdfFile;
import io.jhdf.WritableHdfFile;
import io.jhdf.api.WritableGroup;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** Writes a small file of each layout, holding a model that has a closed form. */
final class SmallFiles {
    /** From -4300 to 100. */
    private static final double[] TIMES =
            IntStream.rangeClosed(0, 440).mapToDouble(i -> -4300 + 10 * i).toArray();

    private static final double[][] ONES = {
        DoubleStream.generate(() -> 1).limit(TIMES.length).toArray()
    };

    private SmallFiles() {}

    /** The orbital frequency, which rises evenly. */
    static double omega(double time) {
        return 0.02 + 5e-5 * (time + 4300);
    }

    /**
     * The spins stay fixed. In the coorbital frame the modes (2,2) and (2,-2) are 1, and (3,3) and (3,-3) are the fifth
     * feature, chi2_x.
     */
    static Path precessing(Path file, boolean upToFour) {
        return write(file, put -> {
            double[] nodes = DoubleStream.concat(DoubleStream.of(-4295, -4285, -4275), Arrays.stream(TIMES, 0, 4))
                    .sorted()
                    .toArray();
            double[] all = DoubleStream.concat(
                            Arrays.stream(nodes), IntStream.rangeClosed(0, 43).mapToDouble(i -> -4200 + 100 * i))
                    .toArray();
            put.accept("t_ds", all);
            put.accept("t_coorb", TIMES);
            for (int node = 0; node < all.length; node++) {
                for (String name : upToFour
                        ? List.of(
                                "omega",
                                "omega_orb_0",
                                "omega_orb_1",
                                "chiA_0",
                                "chiA_1",
                                "chiA_2",
                                "chiB_0",
                                "chiB_1",
                                "chiB_2")
                        : List.of("omega", "omega_orb", "chiA", "chiB")) {
                    put.accept(
                            "ds_node_" + node + "/" + name + "_coefs",
                            new double[] {name.equals("omega") ? omega(all[node]) : 0});
                    put.accept("ds_node_" + node + "/" + name + "_bfOrders", new long[1][7]);
                    put.accept("ds_node_" + node + "/" + name + (upToFour ? "_unknown" : "_bVecIndices"), new long[1]);
                }
            }
            for (int l = 2; l <= 4; l++) {
                for (int m = 0; m <= l; m++) {
                    for (String part : m == 0 ? List.of("real", "imag") : List.of("Re+", "Re-", "Im+", "Im-")) {
                        String piece = "hCoorb_" + l + "_" + m + "_" + part;
                        put.accept(piece + "/EIBasis", ONES);
                        put.accept(piece + "/nodeIndices", new long[1]);
                        put.accept(
                                piece + "/nodeModelers/coefs_0",
                                new double[] {l == m && l < 4 && part.equals("Re+") ? 1 : 0});
                        put.accept(piece + "/nodeModelers/bfOrders_0", new long[][] {{0, 0, 0, 0, l == 3 ? 1 : 0, 0, 0}
                        });
                    }
                }
            }
        });
    }

    /** Every piece is {@link #fit} at all times, so the phase is that of TaylorT3 alone. */
    static Path hybrid(Path file, boolean lal) {
        long[][] modes = {{2, 2}, {3, 3}, {2, 0}, {5, 5}};
        return write(file, put -> {
            Map.of(
                            "domain",
                            TIMES,
                            "phaseAlignIdx",
                            new long[1],
                            "TaylorT3_t_ref",
                            new double[] {1000},
                            lal ? "mode_list" : "unknown",
                            modes)
                    .forEach(put);
            for (int i = 0; i < modes.length; i++) {
                List<String> parts = i == 0 ? List.of("phase", "amp") : i == 2 ? List.of("re") : List.of("re", "im");
                for (int j = 0; j < parts.size(); j++) {
                    String piece = lal
                            ? "l" + modes[i][0] + "_m" + modes[i][1] + "/" + parts.get(j)
                            : "sur_subs/ITEM_" + i + "/func_subs/ITEM_" + j;
                    put.accept(piece + "/ei_basis", ONES);
                    record(
                            put,
                            piece + (lal ? "/node_num_0" : "/node_functions/ITEM_0/node_function/DICT_fit_data"),
                            3,
                            lal);
                    if (!lal) {
                        put.accept("sur_subs/ITEM_" + i + "/func_subs/LIST_KEYS/ITEM_" + j, parts.get(j));
                        put.accept("sur_subs/LIST_KEYS/TUPLE_ITEM_" + i + "/ITEM_0", modes[i][0]);
                        put.accept("sur_subs/LIST_KEYS/TUPLE_ITEM_" + i + "/ITEM_1", modes[i][1]);
                    }
                }
            }
        });
    }

    /** Every result is {@link #fit}. */
    static Path remnant(Path file, boolean precessing, boolean lal) {
        return write(
                file,
                put -> (precessing
                                ? "mf chif/comp_0 chif/comp_1 chif/comp_2 vf/comp_0 vf/comp_1 vf/comp_2"
                                : "mf chifz vfx vfy")
                        .lines()
                        .flatMap(line -> Arrays.stream(line.split(" ", -1)))
                        .forEach(group -> record(put, group, precessing ? 7 : 3, lal)));
    }

    /** For holes without spin. */
    static double fit(double q) {
        return 0.5 + 2 * (0.1 + 3 * 0.25 * Math.exp(-Math.log(q) * Math.log(q) / 2));
    }

    static Path write(Path file, Consumer<BiConsumer<String, Object>> content) {
        Map<String, Object> datasets = new TreeMap<>();
        content.accept(datasets::put);
        try (WritableHdfFile root = HdfFile.write(file)) {
            Map<String, WritableGroup> groups = new HashMap<>(Map.of("", root));
            datasets.forEach(
                    (path, data) -> group(groups, path).putDataset(path.substring(path.lastIndexOf('/') + 1), data));
        }
        return file;
    }

    /** The group that a path lies in. */
    private static WritableGroup group(Map<String, WritableGroup> groups, String path) {
        String parent = path.substring(0, Math.max(0, path.lastIndexOf('/')));
        if (!groups.containsKey(parent)) {
            groups.put(parent, group(groups, parent).putGroup(parent.substring(parent.lastIndexOf('/') + 1)));
        }
        return groups.get(parent);
    }

    private static void record(BiConsumer<String, Object> put, String group, int inputs, boolean lal) {
        double[] lengths = Arrays.copyOf(ONES[0], inputs);
        String kernel = "DICT_GPR_params/DICT_kernel_/";
        Map<String, Object> own = lal
                ? Map.of(
                        "constant_value",
                        new double[] {0.25},
                        "y_train_mean",
                        new double[] {0.1},
                        "lin_intercept",
                        new double[1],
                        "length_scale",
                        lengths,
                        "alpha",
                        new double[] {3},
                        "lin_coef",
                        new double[inputs])
                : Map.of(
                        kernel + "name",
                        "Product",
                        kernel + "DICT_k1/name",
                        "ConstantKernel",
                        kernel + "DICT_k1/constant_value",
                        0.25,
                        kernel + "DICT_k2/name",
                        "RBF",
                        kernel + "DICT_k2/length_scale",
                        lengths,
                        "DICT_GPR_params/X_train_",
                        new double[1][inputs],
                        "DICT_GPR_params/alpha_",
                        new double[] {3},
                        "DICT_GPR_params/_y_train_mean",
                        0.1,
                        "DICT_GPR_params/L_",
                        new double[][] {{1}},
                        "lin_reg_params",
                        "NONE");
        own.forEach((name, value) -> put.accept(group + "/" + name, value));
        put.accept(group + "/data_mean", new double[] {0.5});
        put.accept(group + "/data_std", new double[] {2});
        put.accept(lal ? "GPR_X_train" : "unknown", new double[1][inputs]);
    }
}
