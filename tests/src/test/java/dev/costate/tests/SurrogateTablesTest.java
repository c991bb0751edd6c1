package dev.costate.tests;

import static dev.costate.autodiff.Functions.constant;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.costate.formats.DataTable;
import dev.costate.ode.Run;
import dev.costate.physics.spin.BlackHoles;
import dev.costate.physics.spin.Posterior;
import dev.costate.physics.spin.Sample;
import dev.costate.physics.surrogate.PrecessingModel;
import dev.costate.physics.surrogate.Remnant;
import dev.costate.physics.surrogate.RemnantModel;
import dev.costate.physics.surrogate.Request;
import dev.costate.physics.surrogate.Waveform;
import dev.costate.physics.surrogate.WaveformModel;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Surrogate waveforms and remnants against the tables of other software in the reference data. */
class SurrogateTablesTest {
    private static final Map<String, WaveformModel> LOADED = new ConcurrentHashMap<>();

    @TempDir
    Path folder;

    private static WaveformModel model(String file) {
        Path path = Checkout.shared("data/surrogates/" + file);
        return LOADED.computeIfAbsent(file, unused -> WaveformModel.load(path));
    }

    private static DataTable table(String name) {
        return DataTable.read(Checkout.shared("reference/surrogates/" + name + ".csv"));
    }

    private static double[] cells(DataTable table, int row, String prefix, String... suffixes) {
        return Arrays.stream(suffixes)
                .mapToDouble(suffix -> table.numbers(prefix + suffix)[row])
                .toArray();
    }

    private static Request request(DataTable cases, int row) {
        double[] v = Arrays.stream(cells(cases, row, "", "q", "mass", "distance", "f_low", "f_ref", "dt"))
                .map(value -> Double.isNaN(value) ? 0 : value)
                .toArray();
        Request request = Request.of(
                        v[0], cells(cases, row, "chi1_", "x", "y", "z"), cells(cases, row, "chi2_", "x", "y", "z"))
                .startFrequency(v[3])
                .referenceFrequency(v[4])
                .step(v[5]);
        return v[1] == 0 ? request : request.physical(v[1], v[2]);
    }

    private static double peak(double[] values) {
        return Arrays.stream(values).map(Math::abs).max().orElseThrow();
    }

    /** A table's column is the time, a polarisation, or a part of a mode, such as re_2_2 or im_3_-1. */
    private static double[] values(String column, Waveform modes, Waveform seen) {
        String[] parts = column.split("_", -1);
        return switch (parts[0]) {
            case "t" -> seen.times();
            case "hplus" -> seen.plus();
            case "hcross" -> seen.cross();
            case "re" -> modes.real(Integer.parseInt(parts[1]), Integer.parseInt(parts[2]));
            case "im" -> modes.imaginary(Integer.parseInt(parts[1]), Integer.parseInt(parts[2]));
            default -> throw new AssertionError("an unknown column " + column);
        };
    }

    /** The column against whose peak this one's errors are measured. */
    private static String scaleColumn(String column) {
        return switch (column) {
            case "t" -> "t";
            case "hplus", "hcross" -> "hplus";
            default -> "re_2_2";
        };
    }

    @Test
    void modesAndPolarisationsAgreeWithTheReference() {
        DataTable cases = table("waveforms");
        for (int row = 0; row < cases.rowCount(); row++) {
            DataTable expected = table(cases.text("table").get(row));
            String listed = cases.text("file").get(row);
            for (String file : new TreeSet<>(List.of(listed, listed.replace("_lal_v1.0", "")))) {
                Waveform modes = model(file).evaluate(request(cases, row));
                Waveform seen = model(file)
                        .evaluate(request(cases, row)
                                .observer(cases.numbers("inclination")[row], cases.numbers("phi_ref")[row]));
                assertThat(seen.times()).as(cases.text("table").get(row)).hasSize((int) cases.numbers("samples")[row]);
                for (String column :
                        expected.columns().subList(1, expected.columns().size())) {
                    double[] ours = values(column, modes, seen);
                    double[] samples = expected.numbers("sample");
                    double[] theirs = expected.numbers(column);
                    double scale = peak(expected.numbers(scaleColumn(column)));
                    assertThat(peak(IntStream.range(0, samples.length)
                                            .mapToDouble(i -> ours[(int) samples[i]] - theirs[i])
                                            .toArray())
                                    / scale)
                            .as("%s of %s in %s", column, cases.text("table").get(row), file)
                            .isLessThan(file.contains("Hyb") ? 1e-6 : 1e-8);
                }
            }
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"7dq2-precessing", "7dq2-f-ref", "made-up-7dq4-precessing"})
    void precessingDynamicsAgreeWithTheReference(String name) {
        DataTable cases = table("waveforms");
        int row = cases.text("table").indexOf(name);
        Run run = ((PrecessingModel) model(cases.text("file").get(row))).dynamics(request(cases, row));
        DataTable expected = table(name + "-dynamics");

        expected.columns().stream()
                .skip(1)
                .forEach(column -> assertThat(run.signal(column))
                        .as(column)
                        .containsExactly(expected.numbers(column), within(1e-8)));
    }

    @ParameterizedTest
    @CsvSource({
        "3dq8, NRSur3dq8Remnant_v1.0.h5",
        "3dq8, fit_3dq8.h5",
        "7dq4, NRSur7dq4Remnant_v1.0.h5",
        "7dq4, fit_7dq4.h5",
        "7dq4-evolved, NRSur7dq4Remnant_v1.0.h5",
        "7dq4-evolved, fit_7dq4.h5"
    })
    void remnantsAgreeWithTheReference(String name, String file) {
        DataTable expected = table("made-up-remnant-" + name);
        RemnantModel model = RemnantModel.load(Checkout.shared("data/surrogates/made-up/" + file));
        boolean evolved = name.endsWith("evolved");
        for (int row = 0; row < expected.rowCount(); row++) {
            double[] masses = cells(expected, row, "mass_", "1", "2");
            double[] first = cells(expected, row, "spin_1", "x", "y", "z");
            double[] second = cells(expected, row, "spin_2", "x", "y", "z");
            Remnant remnant = evolved
                    ? model.predict(
                            masses[0] / masses[1],
                            first,
                            second,
                            masses[0] + masses[1],
                            expected.numbers("f_ref")[row],
                            (PrecessingModel) model("made-up/NRSur7dq4_v1.0.h5"))
                    : model.predict(masses[0] / masses[1], first, second);
            double tolerance = 1e-12;
            if (evolved) {
                tolerance = expected.numbers("omega_ref")[row] >= 0.03 ? 1e-8 : 1e-3;
            }

            assertThat(remnant.mass()).isCloseTo(expected.numbers("mf")[row], within(tolerance));
            assertThat(remnant.spin())
                    .containsExactly(
                            cells(expected, row, "chif_", "x", "y", "z"),
                            within(tolerance * (evolved ? peak(remnant.spin()) : 1)));
            assertThat(remnant.kick())
                    .containsExactly(
                            cells(expected, row, "vf_", "x", "y", "z"),
                            within(tolerance * (evolved ? peak(remnant.kick()) : 1)));
            assertThat(remnant.errors().isPresent()).isEqualTo(file.startsWith("fit"));
            if (!evolved && remnant.errors().isPresent()) {
                assertThat(remnant.errors().get().mass())
                        .isCloseTo(expected.numbers("mf_err")[row], withinPercentage(1e-4));
                assertThat(remnant.errors().get().kick())
                        .containsExactly(
                                cells(expected, row, "vf_", "x_err", "y_err", "z_err"),
                                within(1e-6 * peak(remnant.errors().get().kick())));
            }
        }
    }

    @ParameterizedTest
    @CsvSource({"NRSur7dq2.h5, 1.6, 0.007", "made-up/NRSur7dq4_v1.0.h5, 0.4, 0", "made-up/NRHybSur3dq8.h5, 3, 0.006"})
    void derivativesAgreeWithFiniteDifferences(String file, double q, double reference) {
        // The hybrid's phase is millions of radians, and its rounding would swamp a short step.
        double step = file.contains("Hyb") ? 1e-3 : 1e-5;
        double across = file.contains("Hyb") ? 0 : 1;
        double[] point = {q, 0.4 * across, -0.3 * across, 0.5, -0.2 * across, 0.5 * across, -0.3};
        Function<double[], Request> request =
                p -> Request.of(p[0], Arrays.copyOfRange(p, 1, 4), Arrays.copyOfRange(p, 4, 7))
                        .referenceFrequency(reference)
                        .observer(1, 0.7)
                        .times(-4000, -2222, -100, 0, 30);
        Waveform waveform = model(file).evaluate(request.apply(point).withDerivatives());

        for (int parameter : across == 0 ? List.of(0, 3, 6) : List.of(0, 1, 2, 3, 4, 5, 6)) {
            List<Waveform> sides = model(file)
                    .evaluate(Stream.of(-2, -1, 1, 2)
                            .map(k -> request.apply(IntStream.range(0, 7)
                                    .mapToDouble(i -> point[i] + (i == parameter ? k * step : 0))
                                    .toArray()))
                            .toList());
            double[] difference = IntStream.range(0, 5)
                    .mapToDouble(
                            i -> (8 * (sides.get(2).plus()[i] - sides.get(1).plus()[i])
                                            - sides.get(3).plus()[i]
                                            + sides.get(0).plus()[i])
                                    / (12 * step))
                    .toArray();
            assertThat(waveform.derivative(Request.PARAMETERS.get(parameter)).plus())
                    .containsExactly(difference, within(1e-6 * peak(difference)));
        }
    }

    @Test
    void theWaveformAndRemnantCommandsAgreeWithTheReference() {
        Outcome.of(
                        "waveform",
                        Checkout.shared("data/surrogates/NRSur7dq2.h5"),
                        "--q",
                        1.7,
                        "--chi1",
                        "0.4,-0.3,0.5",
                        "--chi2",
                        "-0.2,0.5,-0.3",
                        "--dt",
                        0.5,
                        "--inclination",
                        1,
                        "--phi-ref",
                        0.7,
                        "--out",
                        folder.resolve("h.csv"))
                .expect(0);
        Outcome.of(
                        "remnant",
                        Checkout.shared("reference/surrogates/made-up-remnant-7dq4-evolved.csv"),
                        "--model",
                        Checkout.shared("data/surrogates/made-up/fit_7dq4.h5"),
                        "--evolve-spins",
                        "--out",
                        folder.resolve("r.csv"))
                .expect(0);
        DataTable remnants = DataTable.read(folder.resolve("r.csv"));
        double[] kick = cells(remnants, 0, "vf_", "x", "y", "z");

        assertThat(DataTable.read(folder.resolve("h.csv")).numbers("hcross")[0])
                .isCloseTo(table("7dq2-precessing").numbers("hcross")[0], within(1e-9));
        assertThat(remnants.numbers("final_kick")[0])
                .isCloseTo(299_792.458 * Math.hypot(Math.hypot(kick[0], kick[1]), kick[2]), withinPercentage(1e-6));
    }

    /** The published table has both the angles and the Cartesian spins that LALSuite made of them, with the solar mass of 2020. */
    @Test
    void anglesGiveTheSpinsOfLalsFrame() {
        Posterior posterior = Posterior.read(Checkout.shared("data/posteriors/GW190412.dat"));
        List<double[]> spins = Sample.evaluate(
                posterior.samples(),
                Stream.of("phi_jl", "theta_jn", "phase").map(posterior::numbers).toList(),
                (holes, more) -> holes.inSourceFrame(
                                more.get(0),
                                more.get(1),
                                more.get(2),
                                holes.speed(constant(50 * 4.925491025543576e-6 / BlackHoles.SOLAR_SECONDS)))
                        .second()
                        .spin()
                        .toVec());

        assertThat(peak(IntStream.range(0, 500)
                        .mapToDouble(row -> spins.get(row)[0] - posterior.numbers("spin_2x")[row])
                        .toArray()))
                .isLessThan(1e-9);
    }

    @Test
    void theExampleRecoversABinary() throws Exception {
        assertThat(Outcome.ofLaunchedJvm(
                                folder,
                                "run",
                                Checkout.example("RecoverBinary.java"),
                                Checkout.shared("data/surrogates/NRSur7dq2.h5"))
                        .expect(0)
                        .out())
                .contains("mismatch");
    }
}
