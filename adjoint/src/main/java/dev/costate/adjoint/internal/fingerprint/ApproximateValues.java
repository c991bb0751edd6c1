package dev.costate.adjoint.internal.fingerprint;

import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;

/** Some numbers, with the most that rounding may have changed any of them. */
final class ApproximateValues {
    /** Far above the rounding of a long formula, and far below a change that anybody would make to a model. */
    static final double RELATIVE_TOLERANCE = 1e-10;

    private final double[] values;
    private final double tolerance;

    ApproximateValues(double[] values, double tolerance) {
        this.values = values;
        this.tolerance = tolerance;
    }

    /** A value that is not finite tells nothing, since simplifying 0 times NaN, for one, makes it finite. */
    boolean matches(ApproximateValues other) {
        if (values.length != other.values.length) {
            return false;
        }
        double allowed = Math.max(tolerance, other.tolerance);
        for (int i = 0; i < values.length; i++) {
            boolean comparable = Double.isFinite(values[i]) && Double.isFinite(other.values[i]);
            if (comparable && Math.abs(values[i] - other.values[i]) > allowed) {
                return false;
            }
        }
        return true;
    }

    void write(DataOutputStream out) throws IOException {
        out.writeByte(values.length);
        for (double value : values) {
            out.writeDouble(value);
        }
        out.writeDouble(tolerance);
    }

    static ApproximateValues read(DataInputStream in) throws IOException {
        double[] values = new double[in.readUnsignedByte()];
        for (int i = 0; i < values.length; i++) {
            values[i] = in.readDouble();
        }
        return new ApproximateValues(values, in.readDouble());
    }
}
