package dev.costate.tests;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.costate.formats.FormatException;
import dev.costate.physics.spin.Posterior;
import dev.costate.physics.spin.Sample;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The files are h5py's, from the script write.py beside them. */
class Hdf5SamplesTest {
    private static final Path FILES = Checkout.ROOT.resolve("tests/src/test/resources/dev/costate/tests/hdf5");
    private static final Sample BINARY = new Sample(36, 12, 0.7, 0.3, 0.5, 2, 1);

    @TempDir
    Path folder;

    @ParameterizedTest
    @ValueSource(strings = {"v114", "latest", "user-block", "soft-link", "external-link", "bilby"})
    void everyColumnIsRead(String name) {
        Posterior posterior = Posterior.read(FILES.resolve(name + ".h5"));

        assertThat(posterior.samples()).containsExactly(BINARY, BINARY);
        assertThat(posterior.text("snr")).containsExactly("3.5+0.2j", "-0.5-0.25j");
        assertThat(posterior.text("kept")).containsExactly("TRUE", "FALSE");
        assertThat(posterior.text("name")).containsExactly("Zoë", "b");
        assertThat(posterior.text("pair")).containsExactly("1.0 2.0", "-3.0 4.0");
        assertThat(posterior.warnings()).isEmpty();
    }

    @Test
    void lalInferencesAttributesSayWhereTheSpinsHold() {
        Posterior posterior = Posterior.read(FILES.resolve("lalinference.h5"));

        assertThat(posterior.samples()).containsExactly(BINARY);
        assertThat(posterior.approximantWithSpinsAtLowFrequency()).contains("SEOBNRv4PHM");
        assertThat(posterior.referenceFrequencies().orElseThrow()).containsExactly(20);
    }

    @ParameterizedTest
    @CsvSource({"dangling, is a link to /gone", "scale-offset, scaleoffset", "committed, committed (named) datatype"})
    void whatCannotBeReadIsNamedAndNotCalledDamage(String name, String cause) {
        assertThatThrownBy(() -> Posterior.read(FILES.resolve(name + ".h5")))
                .isInstanceOf(FormatException.class)
                .hasMessageContaining(cause)
                .hasMessageNotContaining("damaged");
    }

    @Test
    void damageIsNotCoveredUp() throws IOException {
        byte[] bytes = Files.readAllBytes(FILES.resolve("latest.h5"));
        Path cut = Files.write(folder.resolve("cut.h5"), Arrays.copyOf(bytes, bytes.length - 1));
        bytes[new String(bytes, ISO_8859_1).indexOf("tilt_1")] ^= 1;
        Path changed = Files.write(folder.resolve("changed.h5"), bytes);

        assertThatThrownBy(() -> Posterior.read(cut)).hasMessageContaining("is cut off: it has");
        assertThatThrownBy(() -> Posterior.read(changed)).hasMessageContaining("wrong checksum");
    }
}
