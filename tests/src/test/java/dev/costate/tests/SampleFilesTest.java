package dev.costate.tests;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.costate.formats.DataTable;
import dev.costate.formats.OutputFiles;
import dev.costate.formats.TextFiles;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What {@code spins} and {@code remnant} make of files as users have them, and what they write. */
class SampleFilesTest {
    private static final String HEADER = "mass_1,mass_2,a_1,a_2,tilt_1,tilt_2,phi_12";
    private static final String BINARY = "36,12,.7,.3,.5,2,1";

    @TempDir
    Path folder;

    private Outcome run(String command, String samples, Object... options) {
        OutputFiles.write(folder.resolve("in"), samples);
        Stream<Object> start = Stream.of(command, folder.resolve("in"), "--out", folder.resolve("out.csv"));
        return Outcome.of(Stream.concat(start, Stream.of(options)).toArray());
    }

    private double[] result(String column) {
        return DataTable.read(folder.resolve("out.csv")).numbers(column);
    }

    /** The values are PESummary's and LALSimulation's. */
    @Test
    void lalSimulationsChiIsTheSizeOfATiltedSpin() {
        String samples = "m1,m2,chi1,chi2,tilt1,tilt2,phi12\n" + BINARY;

        assertThat(run("remnant", samples).expect(0).err()).isEmpty();
        assertThat(result("final_spin_non_evolved")).containsExactly(new double[] {0.82291642}, within(1e-8));
        run("spins", samples, "--to", "infinity", "--f-ref", 20).expect(0);
        assertThat(result("tilt_1_infinity_only_prec_avg")).containsExactly(new double[] {0.4811688}, within(1e-6));
    }

    /** LALSimulation's SpinTaylorT5 from 11 Hz, whose last sample lies a little past ISCO. */
    @Test
    void theSpinsOfSeobnrv4phmStartAtTheLowFrequency() {
        String samples = HEADER + ",f_ref,f_low,approximant\n36,24,0.8,0.7,1.2,2,1,20,11,SEOBNRv4PHM";

        Outcome outcome = run("spins", samples, "--to", "isco").expect(0);

        assertThat(outcome.err()).isEmpty();
        assertThat(outcome.out()).contains("11 Hz");
        assertThat(result("tilt_1_evolved")).containsExactly(new double[] {1.35147}, within(3e-5));
        assertThat(result("tilt_2_evolved")).containsExactly(new double[] {1.72814}, within(3e-5));
        assertThat(run("spins", samples, "--to", "isco", "--f-ref", 20).err()).contains("11 Hz", "f_low");
    }

    @Test
    void neutronStarsAreNamed() {
        String samples = "mass_1,mass_2,a_1,a_2,tilt_1,tilt_2,lambda_1,lambda_2\n1.5,1.3,0.02,0.03,1,2,300,600";

        assertThat(run("remnant", samples).expect(2).err()).contains("an aligned --fit", "needs no phi_12");
        Outcome aligned = run("remnant", samples, "--fit", "SEOBNRv4").expect(0);
        assertThat(aligned.err()).contains("lambda_1 and lambda_2 mark neutron stars");
        assertThat(aligned.out()).contains("spin from SEOBNRv4").doesNotContain("{");
        assertThat(run("remnant", samples, "--fit", "IMRPhenomNSBH", "--json")
                        .json()
                        .get("warnings")
                        .asList())
                .anyMatch(warning -> warning.asText().contains("lambda_1 marks a neutron star"));
    }

    @Test
    void otherColumnsComeOutUnchangedAndFormulasStayText() {
        List<String> rows = List.of(
                BINARY + ",\"12,34\",-3+2j,mine",
                BINARY + ",007,-nan,",
                "inf,12,.7,.3,.5,2,1,'=A1,-inf,also mine",
                BINARY + ",=A1,1e5,");

        run("remnant", HEADER + ",id,snr,note\n" + String.join("\n", rows)).expect(3);

        List<String> written = TextFiles.read(folder.resolve("out.csv")).lines().toList();
        assertThat(written.get(0)).endsWith(",note_2");
        assertThat(written.get(1)).startsWith(rows.get(0) + ",");
        assertThat(written.get(2)).startsWith(rows.get(1) + ",");
        assertThat(written.get(3)).isEqualTo(rows.get(2) + ",,,,mass_1 is not finite");
        assertThat(written.get(4)).startsWith(BINARY + ",'=A1,1e5,");
    }

    @Test
    void aRowOfUnitsIsAppliedAndTheIndexOfPandasIsKept() {
        String row = "17,36,12,0.7,0.3,28.64788975654116,114.59155902616465,1";

        run("remnant", "," + HEADER + "\n,Msun,Msun,-,-,deg,deg,rad\n" + row).expect(0);

        assertThat(folder.resolve("out.csv")).content().startsWith("," + HEADER).contains("\n" + row + ",45.934627");
    }

    @Test
    void aTableWithDecimalCommasGetsPointsThroughout() {
        run("remnant", "m1;m2;chi1;chi2;snr\n35;35,0;0;0,0;12,5\n35,5;35;0;0;9").expect(0);

        assertThat(folder.resolve("out.csv")).content().contains("\n35,35.0,0,0.0,12.5,66.613506");
    }

    @Test
    void everyFileIsNamedAndOnlyOurOwnPageIsReplaced() {
        OutputFiles.write(folder.resolve("out.html"), "my notes");

        for (int again = 0; again < 2; again++) {
            Outcome outcome = run("remnant", HEADER + "\n" + BINARY).expect(0);
            assertThat(outcome.out()).contains("out.csv and " + folder.resolve("out-2.html"));
            assertThat(outcome.err()).contains("out.html");
        }

        assertThat(folder.resolve("out.html")).hasContent("my notes");
        assertThat(folder.resolve("out-3.html")).doesNotExist();
    }

    @Test
    void theSamplesAreNotReplaced() {
        Path samples = folder.resolve("samples.csv");
        OutputFiles.write(samples, HEADER + "\n" + BINARY);

        assertThat(Outcome.of("remnant", samples, "--out", samples).expect(2).err())
                .contains("also an input");
        assertThat(samples).hasContent(HEADER + "\n" + BINARY);
    }
}
