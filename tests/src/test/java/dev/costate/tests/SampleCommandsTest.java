package dev.costate.tests;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.costate.formats.DataTable;
import dev.costate.formats.Node;
import dev.costate.formats.OutputFiles;
import dev.costate.physics.spin.BlackHoles;
import io.jhdf.HdfFile;
import io.jhdf.WritableHdfFile;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SampleCommandsTest {
    private static final String TILT = "tilt_2_infinity_only_prec_avg";

    @TempDir
    Path folder;

    private DataTable spins(Path samples, int status, Object... options) {
        Outcome.of(Stream.concat(
                                Stream.of("spins", samples, "--to", "infinity", "--out", folder.resolve("out.csv")),
                                Stream.of(options))
                        .toArray())
                .expect(status);
        return DataTable.read(folder.resolve("out.csv"));
    }

    /** Each text is of one binary: 36 and 12 solar masses in the detector frame at 20 Hz, or the same scaled to 30 Hz. */
    @ParameterizedTest
    @ValueSource(
            strings = {
                "mass_1_source,mass_2_source,redshift,a_1,a_2,tilt_1,tilt_2,phi_12,f_ref\n24,8,0.5,0.7,0.3,0.5,2,1,20",
                "# m1 m2 a1 a2 costilt1 costilt2 phi12 reference_frequency\n24  8  0.7 0.3 0.8775825618903728 -0.4161468365471424 1 30",
                "total_mass;q;spin1x;spin1y;spin1z;spin2x;spin2y;spin2z;f_ref\n48;3;0;0,335597877;0,614307793;-0,229544220;0,147388649;-0,124844051;20",
                "{\"log_evidence\": NaN, \"meta_data\": {\"likelihood\": {\"waveform_arguments\": {\"reference_frequency\": 20}}}, \"posterior\": {\"__dataframe__\": true, \"content\":"
                        + " {\"chirp_mass\": [17.5813629], \"mass_ratio\": [0.333333333], \"a_1\": [0.7], \"a_2\": [0.3], \"tilt_1\": [0.5], \"tilt_2\": [2], \"phi_12\": [1], \"snr\": [{\"real\": 1, \"imag\": -2}]}}}"
            })
    void everyWayToGiveASampleAgrees(String text) {
        OutputFiles.write(folder.resolve("in"), text);

        assertThat(spins(folder.resolve("in"), 0).numbers(TILT))
                .containsExactly(new double[] {2.0694587}, within(1e-6));
    }

    @Test
    void peSummarysFileGivesItsCombinedAnalysisAndItsFrequency() {
        try (WritableHdfFile file = HdfFile.write(folder.resolve("in.h5"))) {
            for (String label : List.of("C01:Mixed", "C01:Other")) {
                var analysis = file.putGroup(label);
                var samples = analysis.putGroup("posterior_samples");
                samples.putDataset("parameter_names", BlackHoles.COLUMNS.toArray(String[]::new));
                samples.putDataset("samples", new double[][] {{36, 12, 0.7, 0.3, 0.5, label.endsWith("d") ? 2 : 1, 1}});
                analysis.putGroup("meta_data").putGroup("meta_data").putDataset("f_ref", new double[] {20});
            }
        }

        assertThat(spins(folder.resolve("in.h5"), 0).numbers(TILT))
                .containsExactly(new double[] {2.0694587}, within(1e-6));
        assertThat(spins(folder.resolve("in.h5"), 0, "--label", "C01:Other").numbers("tilt_2"))
                .containsExactly(1);
    }

    @Test
    void aBadRowCostsNoOther() {
        OutputFiles.write(
                folder.resolve("in.csv"),
                "id,mass_1,mass_2,a_1,a_2,tilt_1,tilt_2,phi_12\n=a,36,12,0.7,0.3,0.5,2,1\nb,36,oops,0.7,0.3,0.5,2,1\nc,36,12,1.7,0.3,0.5,2,1\nd,36,12,0.7,0.3,0.5,2,1\ne,36,12,0.");

        DataTable table = spins(folder.resolve("in.csv"), 3, "--f-ref", 20);

        assertThat(table.text("id")).containsExactly("=a", "b", "c", "d", "e");
        assertThat(table.text(TILT).stream().map(String::isEmpty)).containsExactly(false, true, true, false, true);
        assertThat(table.text("note"))
                .startsWith("", "mass_2 is missing or not a number", "a_1 is out of range at 1.7", "");
    }

    @Test
    void thePublishedRemnantsOfGw190412ComeBack() {
        Path samples = Checkout.shared("data/posteriors/GW190412.dat");
        DataTable published = DataTable.read(samples);

        assertThat(Outcome.of("remnant", samples, "--out", folder.resolve("a.csv"))
                        .expect(0)
                        .err())
                .contains("replace the columns");
        Outcome.of("remnant", samples, "--evolve-spins", "--f-ref", 50, "--out", folder.resolve("b.csv"))
                .expect(0);

        for (String column : published.columns().stream()
                .filter(name -> name.endsWith("non_evolved"))
                .toList()) {
            assertThat(DataTable.read(folder.resolve("a.csv")).numbers(column))
                    .containsExactly(published.numbers(column), within(1e-10));
        }
        double[] evolved = DataTable.read(folder.resolve("b.csv")).numbers("final_spin");
        assertThat(IntStream.range(0, 500)
                        .mapToDouble(row -> Math.abs(evolved[row] - published.numbers("final_spin")[row]))
                        .sorted()
                        .toArray()[250])
                .isLessThan(5e-4);
    }

    @Test
    void aMissingAzimuthIsNamedAndNotGuessed() {
        Path samples = Checkout.shared("data/posteriors/GW170608_GWTC-1.hdf5");

        assertThat(Outcome.of("remnant", samples, "--out", folder.resolve("a.csv"))
                        .expect(2)
                        .err())
                .contains("no column phi_12");
        Outcome aligned = Outcome.of(
                        "remnant", samples, "--fit", "SEOBNRv4", "--out", folder.resolve("a.csv"), "--json")
                .expect(0);

        assertThat(aligned.err()).contains("aligned spins");
        // GWTC-1 gives 0.69 for the precessing spin.
        assertThat(aligned.json()
                        .get("summary")
                        .get("final_spin_non_evolved")
                        .get("median")
                        .asDouble())
                .isBetween(0.64, 0.70);
    }

    @Test
    void precessGivesAnglesAndNullsAtInfinity() {
        Function<String, Node> precess = rest -> Outcome.of((Object[])
                        ("precess --json --q 0.5 --chi1 0.7 --chi2 0.6 --theta1 1 --theta2 2 --deltaphi -1 " + rest)
                                .split(" ", -1))
                .expect(0)
                .json();

        assertThat(precess.apply("--from 30 --to 20 --method orbit")
                        .get("deltaphi")
                        .asDouble())
                .isCloseTo(-0.436703, within(1e-6));
        assertThat(precess.apply("--from 30 --to inf").get("J").isNull()).isTrue();
        assertThat(precess.apply("--from inf --to 20 --method hybrid").get("J").asDouble())
                .isCloseTo(precess.apply("--from inf --to 20").get("J").asDouble(), within(1e-3));
    }
}
