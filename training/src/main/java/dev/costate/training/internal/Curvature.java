package dev.costate.training.internal;

import java.util.List;

/** An estimate of the inverse Hessian, built from steps and the changes of gradient over them. */
public interface Curvature {
    /** The step and the change have a positive dot product. */
    void update(double[] step, double[] change);

    /** The estimate times a vector, as a new array. It is not empty. */
    double[] apply(double[] vector);

    boolean isEmpty();

    void clear();

    List<double[]> contents();

    void restore(List<double[]> contents);
}
