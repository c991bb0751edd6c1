package dev.costate.physics.spin.internal.dynamics;

import static dev.costate.autodiff.Functions.constant;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.costate.autodiff.Evaluator;
import org.junit.jupiter.api.Test;

class KeplersLawTest {
    @Test
    void allItsFormsAgreeWithinRounding() {
        double speed = KeplersLaw.speed(65, 20);

        assertThat(Evaluator.valueOf(KeplersLaw.speed(constant(65), constant(20))))
                .isCloseTo(speed, within(1e-15));
        assertThat(KeplersLaw.separation(65, 20)).isCloseTo(1 / (speed * speed), within(1e-13));
        assertThat(KeplersLaw.frequency(65, 1 / (speed * speed))).isCloseTo(20, within(1e-13));
    }
}
