package dev.costate.training.internal.optimise;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.hipparchus.linear.MatrixUtils;
import org.hipparchus.linear.RealMatrix;
import org.hipparchus.linear.SingularValueDecomposition;

/** The shortest weighted mean of a growing set of vectors, by Wolfe's method (Mathematical Programming 11, 128, 1976). */
final class ConvexHull {
    /** The vectors that the shortest mean is made of. */
    private final List<double[]> corners = new ArrayList<>();

    private double[] weights = {1};

    ConvexHull(double[] first) {
        corners.add(first);
    }

    double[] shortest() {
        double[] mean = new double[corners.get(0).length];
        for (int k = 0; k < weights.length; k++) {
            Vectors.addTo(mean, weights[k], corners.get(k));
        }
        return mean;
    }

    /** Moves towards the shortest point in the plane of the corners, and drops each corner whose weight falls to zero on the way. */
    void add(double[] vector) {
        corners.add(vector);
        weights = Arrays.copyOf(weights, corners.size());
        while (corners.size() > 1) {
            double[] target = weightsInPlane();
            int leaving = -1;
            double share = 1;
            for (int k = 0; k < target.length; k++) {
                if (target[k] < 0 && weights[k] / (weights[k] - target[k]) <= share) {
                    leaving = k;
                    share = weights[k] / (weights[k] - target[k]);
                }
            }
            weights = Vectors.plus(weights, share, Vectors.plus(target, -1, weights));
            if (leaving < 0) {
                return;
            }
            corners.remove(leaving);
            System.arraycopy(weights, leaving + 1, weights, leaving, corners.size() - leaving);
            weights = Arrays.copyOf(weights, corners.size());
        }
    }

    /** The weights of any sign that sum to 1 and give the shortest mean. */
    private double[] weightsInPlane() {
        double[] origin = corners.get(0);
        RealMatrix edges = MatrixUtils.createRealMatrix(origin.length, corners.size() - 1);
        for (int k = 1; k < corners.size(); k++) {
            edges.setColumn(k - 1, Vectors.plus(origin, -1, corners.get(k)));
        }
        double[] others = new SingularValueDecomposition(edges)
                .getSolver()
                .solve(MatrixUtils.createRealVector(origin))
                .toArray();
        double[] all = new double[corners.size()];
        all[0] = 1 - Arrays.stream(others).sum();
        System.arraycopy(others, 0, all, 1, others.length);
        return all;
    }
}
