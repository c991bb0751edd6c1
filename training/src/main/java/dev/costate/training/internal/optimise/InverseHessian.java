package dev.costate.training.internal.optimise;

import java.util.List;

/** An estimate of the inverse Hessian, built from steps and the changes of gradient over them. */
public interface InverseHessian {
    /** The step and the change have a positive dot product. */
    void update(double[] step, double[] change);

    /** The estimate times a vector, as a new array. The estimate must not be empty. */
    double[] apply(double[] vector);

    boolean isEmpty();

    void clear();

    /** All that the estimate holds, for a checkpoint. */
    List<double[]> contents();

    void restore(List<double[]> contents);
}
