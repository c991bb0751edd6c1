package dev.costate.physics.surrogate.internal.waveforms;

import dev.costate.physics.internal.hdf5.Hdf5;
import dev.costate.physics.surrogate.Mode;
import dev.costate.physics.surrogate.internal.fits.ReducedBasis;
import dev.costate.physics.surrogate.internal.fits.SparsePolynomials;
import dev.costate.physics.surrogate.internal.numerics.SeriesChannels;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * One real curve of a precessing surrogate's mode, in the coorbital frame. It is a sum over a reduced basis, and each
 * weight is a fit of the spins at a time of its own, its empirical node.
 */
final class CoorbitalPiece {
    private final Mode mode;
    private final ReducedBasis basis;
    private final int[] nodes;
    private final List<SparsePolynomials> weights = new ArrayList<>();

    CoorbitalPiece(Mode mode, Hdf5 group, int timeCount) {
        this.mode = mode;
        basis = new ReducedBasis(group.get("EIBasis"), timeCount);
        nodes = Arrays.stream(group.get("nodeIndices").numbers(basis.size()))
                .mapToInt(index -> (int) index)
                .toArray();
        if (Arrays.stream(nodes).anyMatch(index -> index < 0 || index >= timeCount)) {
            throw group.error("has a node index outside t_coorb");
        }
        for (int node = 0; node < nodes.length; node++) {
            weights.add(new SparsePolynomials(List.of(
                    SparsePolynomials.Terms.read(group.get("nodeModelers"), "coefs_" + node, "bfOrders_" + node))));
        }
    }

    /** Its mode, with m of at least 0. The mode of opposite m is made of the same pieces. */
    Mode mode() {
        return mode;
    }

    boolean isPartOf(List<Mode> modes) {
        return modes.contains(mode) || modes.contains(new Mode(mode.l(), -mode.m()));
    }

    /** The curve in each direction, from {@link SeriesChannels} that hold the fits' coordinates from a channel on. */
    double[][] curves(double[][][] series, int firstChannel) {
        int directions = series.length;
        double[][] point = new double[directions][SparsePolynomials.VARIABLES];
        double[][] atNodes = new double[directions][nodes.length];
        for (int node = 0; node < nodes.length; node++) {
            for (int direction = 0; direction < directions; direction++) {
                for (int i = 0; i < SparsePolynomials.VARIABLES; i++) {
                    point[direction][i] = series[direction][firstChannel + i][nodes[node]];
                }
            }
            double[][] values = weights.get(node).withTangents(point);
            for (int direction = 0; direction < directions; direction++) {
                atNodes[direction][node] = values[direction][0];
            }
        }
        double[][] curves = new double[directions][];
        Arrays.setAll(curves, direction -> basis.sum(atNodes[direction]));
        return curves;
    }
}
