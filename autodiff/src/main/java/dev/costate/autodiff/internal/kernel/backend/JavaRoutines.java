package dev.costate.autodiff.internal.kernel.backend;

import dev.costate.autodiff.internal.kernel.program.Lanes;
import dev.costate.autodiff.internal.kernel.program.OperationCall;
import dev.costate.autodiff.internal.kernel.program.OuterProduct;
import dev.costate.autodiff.internal.kernel.program.Statement;
import dev.costate.autodiff.internal.kernel.program.WeightTranspose;
import org.jspecify.annotations.Nullable;

/** The statements that are too rare or too general to generate code for, and that every back end leaves to plain Java. */
public final class JavaRoutines {
    private JavaRoutines() {}

    /** The routine of a statement, or null if the back end is to generate one. */
    public static @Nullable Routine of(Statement statement, Lanes lanes) {
        if (statement instanceof WeightTranspose transpose) {
            return new WeightTransposeRoutine(transpose);
        }
        if (statement instanceof OuterProduct product) {
            return new OuterProductRoutine(product);
        }
        if (statement instanceof OperationCall call) {
            return new OperationCallRoutine(call, lanes);
        }
        return null;
    }
}
