package dev.costate.training.internal.optimise;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** The two-loop recursion over the latest steps (Nocedal and Wright, Numerical Optimization, section 7.2). */
public final class LimitedMemoryInverseHessian implements InverseHessian {
    private final int capacity;
    private final List<double[]> steps = new ArrayList<>();
    private final List<double[]> changes = new ArrayList<>();

    public LimitedMemoryInverseHessian(int capacity) {
        this.capacity = capacity;
    }

    @Override
    public void update(double[] step, double[] change) {
        if (steps.size() == capacity) {
            steps.remove(0);
            changes.remove(0);
        }
        steps.add(step);
        changes.add(change);
    }

    @Override
    public double[] apply(double[] vector) {
        int last = steps.size() - 1;
        double[] result = vector.clone();
        double[] curvatures = new double[steps.size()];
        double[] alphas = new double[steps.size()];
        for (int k = last; k >= 0; k--) {
            curvatures[k] = Vectors.dot(steps.get(k), changes.get(k));
            alphas[k] = Vectors.dot(steps.get(k), result) / curvatures[k];
            Vectors.addTo(result, -alphas[k], changes.get(k));
        }
        result = Vectors.times(curvatures[last] / Vectors.dot(changes.get(last), changes.get(last)), result);
        for (int k = 0; k <= last; k++) {
            Vectors.addTo(result, alphas[k] - Vectors.dot(changes.get(k), result) / curvatures[k], steps.get(k));
        }
        return result;
    }

    @Override
    public boolean isEmpty() {
        return steps.isEmpty();
    }

    @Override
    public void clear() {
        steps.clear();
        changes.clear();
    }

    @Override
    public List<double[]> contents() {
        return Stream.concat(steps.stream(), changes.stream()).toList();
    }

    @Override
    public void restore(List<double[]> contents) {
        for (int k = 0; k < contents.size() / 2; k++) {
            update(contents.get(k), contents.get(contents.size() / 2 + k));
        }
    }
}
