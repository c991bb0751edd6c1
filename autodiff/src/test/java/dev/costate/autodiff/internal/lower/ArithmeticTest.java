package dev.costate.autodiff.internal.lower;

import static org.assertj.core.api.Assertions.assertThatCode;

import dev.costate.autodiff.internal.Op;
import org.junit.jupiter.api.Test;

class ArithmeticTest {
    @Test
    void everyOperationThatFoldsCanBeComputed() {
        for (Op op : Op.values()) {
            if (Arithmetic.folds(op)) {
                assertThatCode(() -> Arithmetic.apply(op, 0.5, 2))
                        .as(op.label())
                        .doesNotThrowAnyException();
            }
        }
    }
}
