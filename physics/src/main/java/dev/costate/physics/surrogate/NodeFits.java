package dev.costate.physics.surrogate;

import dev.costate.physics.internal.Hdf5;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/**
 * The dynamics' fits as functions of time: the orbital frequency, the frame's angular velocity along x and y, and the rates of both spins, all in the coorbital frame.
 * Between nodes they are the cubic through four. The inputs are the seven features, the time, and whether the first three half steps use their own fits.
 */
final class NodeFits implements Fits {
    private static final int TIME = Polynomials.VARIABLES;
    private static final int HALF_STEPS = 3;

    /** The real nodes. */
    final double[] times;

    private final Polynomials[] whole;
    private final Polynomials[] halves;

    NodeFits(Hdf5 file) {
        double[] all = Spline.increasing(file.get("t_ds"), 4 * HALF_STEPS);
        IntPredicate isHalf = index -> index < 2 * HALF_STEPS && index % 2 == 1;
        times = IntStream.range(0, all.length)
                .filter(isHalf.negate())
                .mapToDouble(index -> all[index])
                .toArray();
        whole = IntStream.range(0, all.length)
                .filter(isHalf.negate())
                .mapToObj(index -> read(file.get("ds_node_" + index)))
                .toArray(Polynomials[]::new);
        halves = IntStream.range(0, all.length)
                .filter(isHalf)
                .mapToObj(index -> read(file.get("ds_node_" + index)))
                .toArray(Polynomials[]::new);
    }

    private static Polynomials read(Hdf5 node) {
        List<Polynomials.Terms> fits =
                new ArrayList<>(List.of(Polynomials.Terms.read(node, "omega_coefs", "omega_bfOrders")));
        for (String vector : List.of("omega_orb", "chiA", "chiB")) {
            Optional<double[]> components = node.find(vector + "_bVecIndices").map(Hdf5::numbers);
            for (int component :
                    IntStream.range(0, vector.startsWith("chi") ? 3 : 2).toArray()) {
                String name = components.isPresent() ? vector : vector + "_" + component;
                fits.add(Polynomials.Terms.read(node, name + "_coefs", name + "_bfOrders")
                        .select(term -> components
                                .map(indices -> indices[term] == component)
                                .orElse(true)));
            }
        }
        return new Polynomials(fits);
    }

    @Override
    public int inputs() {
        return TIME + 2;
    }

    @Override
    public int outputs() {
        return 9;
    }

    double frequency(int node, double[] features) {
        double[] results = new double[outputs()];
        whole[node].evaluate(features, VALUE, results, 0);
        return results[0];
    }

    @Override
    public void evaluate(double[] x, int derivative, double[] results, int offset) {
        int found = Arrays.binarySearch(times, x[TIME]);
        int before = found >= 0 ? found : -found - 2;
        Arrays.fill(results, offset, offset + outputs(), 0);
        if (derivative < TIME && (found >= 0 || (x[TIME + 1] != 0 && before >= 0 && before < HALF_STEPS))) {
            (found >= 0 ? whole : halves)[before].accumulate(x, derivative, 1, results, offset);
            return;
        }
        int first = Math.max(0, Math.min(times.length - 4, before - 1));
        for (int node = first; node < first + 4 && derivative <= TIME; node++) {
            double weight = 1;
            double slope = 0;
            for (int other = first; other < first + 4; other++) {
                if (other != node) {
                    slope = (slope * (x[TIME] - times[other]) + weight) / (times[node] - times[other]);
                    weight *= (x[TIME] - times[other]) / (times[node] - times[other]);
                }
            }
            whole[node].accumulate(
                    x, derivative == TIME ? VALUE : derivative, derivative == TIME ? slope : weight, results, offset);
        }
    }
}
