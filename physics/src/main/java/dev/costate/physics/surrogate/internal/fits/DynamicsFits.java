package dev.costate.physics.surrogate.internal.fits;

import dev.costate.physics.internal.hdf5.Hdf5;
import dev.costate.physics.surrogate.internal.files.SurrogateFiles;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/**
 * The dynamics' fits as functions of time: the orbital frequency, the frame's angular velocity along x and y, and the
 * rates of both spins, all in the coorbital frame. Between nodes they are the cubic through four. The inputs are the
 * seven coordinates, the time, and whether the first three half steps use their own fits.
 */
public final class DynamicsFits implements FittedFunction {
    private static final int TIME = SparsePolynomials.VARIABLES;
    private static final int USES_HALF_STEPS = TIME + 1;
    private static final int HALF_STEPS = 3;
    private static final int CUBIC_NODES = 4;

    private final double[] times;

    private final SparsePolynomials[] atNodes;
    private final SparsePolynomials[] atHalfSteps;

    public DynamicsFits(Hdf5 file) {
        double[] all = SurrogateFiles.increasingTimes(file.get("t_ds"), 4 * HALF_STEPS);
        IntPredicate isHalf = index -> index < 2 * HALF_STEPS && index % 2 == 1;
        times = IntStream.range(0, all.length)
                .filter(isHalf.negate())
                .mapToDouble(index -> all[index])
                .toArray();
        atNodes = IntStream.range(0, all.length)
                .filter(isHalf.negate())
                .mapToObj(index -> read(file.get("ds_node_" + index)))
                .toArray(SparsePolynomials[]::new);
        atHalfSteps = IntStream.range(0, all.length)
                .filter(isHalf)
                .mapToObj(index -> read(file.get("ds_node_" + index)))
                .toArray(SparsePolynomials[]::new);
    }

    private static SparsePolynomials read(Hdf5 node) {
        List<SparsePolynomials.Terms> fits = new ArrayList<>();
        fits.add(readTerms(node, "omega"));
        fits.addAll(readVector(node, "omega_orb", 2));
        fits.addAll(readVector(node, "chiA", 3));
        fits.addAll(readVector(node, "chiB", 3));
        return new SparsePolynomials(fits);
    }

    /** NRSur7dq2 stores one list of terms with the component of each, and NRSur7dq4 a list for each component. */
    private static List<SparsePolynomials.Terms> readVector(Hdf5 node, String name, int size) {
        Optional<double[]> components = node.find(name + "_bVecIndices").map(Hdf5::numbers);
        if (components.isEmpty()) {
            return IntStream.range(0, size)
                    .mapToObj(i -> readTerms(node, name + "_" + i))
                    .toList();
        }
        double[] componentOfTerm = components.get();
        SparsePolynomials.Terms all = readTerms(node, name);
        return IntStream.range(0, size)
                .mapToObj(i -> all.select(term -> componentOfTerm[term] == i))
                .toList();
    }

    private static SparsePolynomials.Terms readTerms(Hdf5 node, String name) {
        return SparsePolynomials.Terms.read(node, name + "_coefs", name + "_bfOrders");
    }

    /** The times of the nodes, without those of the half steps. The array must not be changed. */
    public double[] times() {
        return times;
    }

    @Override
    public int inputs() {
        return TIME + 2;
    }

    @Override
    public int outputs() {
        return 9;
    }

    /** The orbital frequency at a node. */
    public double frequency(int node, double[] coordinates) {
        double[] results = new double[outputs()];
        atNodes[node].evaluate(coordinates, VALUE, results, 0);
        return results[0];
    }

    @Override
    public void evaluate(double[] x, int derivative, double[] results, int offset) {
        Arrays.fill(results, offset, offset + outputs(), 0);
        if (derivative == USES_HALF_STEPS) {
            return;
        }
        int found = Arrays.binarySearch(times, x[TIME]);
        boolean onNode = found >= 0;
        int before = onNode ? found : -found - 2;
        boolean onHalfStep = !onNode && x[USES_HALF_STEPS] != 0 && before >= 0 && before < HALF_STEPS;
        if (derivative != TIME && (onNode || onHalfStep)) {
            SparsePolynomials fits = onNode ? atNodes[before] : atHalfSteps[before];
            fits.accumulate(x, derivative, 1, results, offset);
        } else {
            int first = Math.max(0, Math.min(times.length - CUBIC_NODES, before - 1));
            interpolate(first, x, derivative, results, offset);
        }
    }

    /**
     * Adds Lagrange's cubic through the fits at four nodes. It runs at every stage, where Hipparchus's would allocate.
     */
    private void interpolate(int first, double[] x, int derivative, double[] results, int offset) {
        for (int node = first; node < first + CUBIC_NODES; node++) {
            double weight = 1;
            double slope = 0;
            for (int other = first; other < first + CUBIC_NODES; other++) {
                if (other != node) {
                    slope = (slope * (x[TIME] - times[other]) + weight) / (times[node] - times[other]);
                    weight *= (x[TIME] - times[other]) / (times[node] - times[other]);
                }
            }
            if (derivative == TIME) {
                atNodes[node].accumulate(x, VALUE, slope, results, offset);
            } else {
                atNodes[node].accumulate(x, derivative, weight, results, offset);
            }
        }
    }
}
