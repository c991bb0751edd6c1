package dev.costate.physics.spin;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.costate.formats.OutputFiles;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class PosteriorColumnsTest {
    private static final List<String> MASSES = List.of(
            "mass_1 mass_2",
            "m1 m2 mc q eta",
            "mc eta",
            "mtotal q",
            "mass_1 mass_ratio",
            "mchirp inverted_mass_ratio",
            "chirp_mass_source mass_ratio redshift",
            "m1_source m2_source z",
            "m1_kg m2_kg");
    /** With # for the hole. Those with a + need phi_12 beside them. */
    private static final List<String> SPINS = List.of(
            "a_# tilt_# +",
            "chi# tilt# +",
            "a_spin# tilt_spin# +",
            "spin# costilt# +",
            "a# tilt_#_deg +",
            "a# a#z +",
            "a_# chi_# +",
            "spin_#z tilt_# +",
            "chi_# spin_#z tilt_# +",
            "chi# spin#z +",
            "chi_# chi_#_in_plane +",
            "spin#x spin#y spin#z",
            "spin#_a spin#_polar spin#_azimuthal",
            "a_# tilt_# cos_tilt_# chi_# chi_#_in_plane spin_#x spin_#y spin_#z +");

    @TempDir
    Path folder;

    /** In the text, a semicolon ends a line. */
    private Posterior read(String text) {
        OutputFiles.write(folder.resolve("samples"), text.replace(';', '\n'));
        return Posterior.read(folder.resolve("samples"));
    }

    @Test
    void randomBinariesComeBackUnderEveryConvention() {
        var random = new Random(7);
        for (int trial = 0; trial < 300; trial++) {
            double heavier = random.nextDouble(5, 80);
            var binary = new Sample(
                    heavier,
                    heavier * random.nextDouble(0.1, 0.95),
                    random.nextDouble(0.1, 1),
                    random.nextDouble(0.1, 1),
                    random.nextDouble(0.1, 1.5) + (random.nextBoolean() ? 1.55 : 0),
                    random.nextDouble(0.1, 1.5),
                    random.nextDouble(0.1, 6));
            String spins = SPINS.get(trial % SPINS.size());
            String all = MASSES.get(random.nextInt(MASSES.size())) + " "
                    + spins.replace("#", "1").replace("+", "phi12") + " "
                    + spins.replace("#", "2").replace(" +", "");
            List<String> names = new ArrayList<>(List.of(all.split(" ", -1)));
            Collections.shuffle(names, random);
            Map<String, Double> values = byDefinition(binary, random.nextDouble(), random.nextDouble(6));
            String text = String.join(",", names) + ";"
                    + names.stream().map(values::get).map(String::valueOf).collect(Collectors.joining(","));

            Posterior posterior = read(text);

            assertThat(posterior.samples().get(0).values()).as(text).containsExactly(binary.values(), within(1e-9));
            assertThat(posterior.warnings()).as(text).isEmpty();
        }
    }

    private static Map<String, Double> byDefinition(Sample binary, double redshift, double azimuth) {
        Map<String, Double> values = new HashMap<>();
        double total = binary.mass1() + binary.mass2();
        double chirp = Math.pow(binary.mass1() * binary.mass2(), 0.6) / Math.pow(total, 0.2);
        put(values, "mc mchirp", chirp);
        put(values, "chirp_mass_source", chirp / (1 + redshift));
        put(values, "mtotal", total);
        put(values, "q mass_ratio", binary.mass2() / binary.mass1());
        put(values, "inverted_mass_ratio", binary.mass1() / binary.mass2());
        put(values, "eta", binary.mass1() * binary.mass2() / (total * total));
        put(values, "z redshift", redshift);
        put(values, "phi12", binary.phi12());
        for (int hole = 1; hole <= 2; hole++) {
            double mass = binary.values()[hole - 1];
            double size = binary.values()[hole + 1];
            double tilt = binary.values()[hole + 3];
            double phi = hole == 1 ? azimuth : azimuth + binary.phi12();
            Map<String, Double> own = new HashMap<>();
            put(own, "mass_# m#", mass);
            put(own, "m#_source", mass / (1 + redshift));
            put(own, "m#_kg", mass * 1.988409870698051e30);
            put(own, "a_# a# chi# a_spin# spin# spin#_a", size);
            put(own, "tilt_# tilt# tilt_spin# spin#_polar", tilt);
            put(own, "tilt_#_deg", Math.toDegrees(tilt));
            put(own, "costilt# cos_tilt_#", Math.cos(tilt));
            put(own, "a#z chi_# spin_#z spin#z", size * Math.cos(tilt));
            put(own, "chi_#_in_plane", size * Math.sin(tilt));
            put(own, "spin#x spin_#x", size * Math.sin(tilt) * Math.cos(phi));
            put(own, "spin#y spin_#y", size * Math.sin(tilt) * Math.sin(phi));
            put(own, "spin#_azimuthal", phi);
            String digit = String.valueOf(hole);
            own.forEach((name, value) -> values.put(name.replace("#", digit), value));
        }
        return values;
    }

    private static void put(Map<String, Double> values, String names, double value) {
        Stream.of(names.split(" ", -1)).forEach(name -> values.put(name, value));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "m1 m2 a1 a2 a1z a2z;36 29 0.3 0.4 0.3 -0.4",
                "m1 m2 a1 a2;36 29 0.3 -0.4",
                "m1 m2 chi_1 chi_2 chi_p chi_1_in_plane;36 29 0.3 -0.4 0 0",
                "m1 m2 chi_1 chi_2 tilt_1 tilt_2;36 29 0.3 -0.4 0 3.141592653589793",
                "mass_1 mass_2 mass_1_detector mass_2_detector chi1 chi2;18 14.5 36 29 0.3 -0.4"
            })
    void alignedSpinsNeedNoAzimuth(String text) {
        assertThat(read(text).samples().get(0).values())
                .containsExactly(new double[] {36, 29, 0.3, 0.4, 0, Math.PI, 0}, within(1e-12));
        assertThat(read(text).warnings()).isEmpty();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            m1 m2 chi1 chi2 chi_p;36 29 0.3 0.4 0.5              | chi_p shows spins in the orbital plane
            m1 m2 a1 a2;36 29 0.3 0.4                            | no column tilt_1
            m1 m2 a1 a2 a1z a2z;36 29 0.5 0.5 0.3 0.4            | no column phi_12
            m1 m2 s1x s1z s2z;36 29 0.5 0.5 0.3                  | no column spin_1y
            m1_source m2_source s1z s2z distance;36 29 0 0 400   | no column redshift
            """)
    void whatTheColumnsLeaveOpenIsRefused(String text, String cause) {
        assertThatThrownBy(() -> read(text).samples()).hasMessageContaining(cause);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            m1 m2 chi1 chi2 chi_eff;30 30 0.3 0.5 -0.4                    | chi_eff contradicts
            m1 m2 mass_1 chi1 chi2;30 20 45 0.3 0.5                       | m1 contradicts
            m1 m2 m1_source z chi1 chi2;30 20 30 0.5 0.3 0.5              | m1_source contradicts
            m1 m2 a1 tilt1 a1z a2z;30 20 0.5 1 0.5 0                      | a1z contradicts
            m1 m2 chi1 chi2 tilt_angle_1;30 20 0.3 0.5 0.7                | tilt_angle_1 may say otherwise
            m1 m2 chi_1 tilt_1 a2z;30 20 0.5 1 0                          | chi_1 is taken as the spin's size
            m1 m2 a1 a2 tilt1 tilt2 phi12;30 20 0.3 0.5 1 2 170           | phi12 looks like degrees
            m1 m2 chi1 chi2 eccentricity;30 20 0.3 0.5 0.2                | eccentric orbits
            m1 m2 chi1 chi2 weights;30 20 0.3 0.5 -1                      | missing or negative
            """)
    void aColumnThatBearsOnTheSamplesIsNamed(String text, String warning) {
        assertThat(read(text).warnings()).singleElement().asString().contains(warning);
    }

    @Test
    void aRefusalListsEveryColumn() {
        String names =
                Stream.iterate(0, i -> i < 50, i -> i + 1).map(i -> "c" + i).collect(Collectors.joining(" "));

        assertThatThrownBy(() -> read(names + ";" + "1 ".repeat(50)).samples()).hasMessageEndingWith("c48, c49");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            m1 f_ref flow lal_approximant;30 20 11 52                     | 11
            m1 f_ref flow lal_approximant;30 20 11 75                     | 20
            m1 f_ref flow;30 0 11                                         | 11
            m1 reference_frequency minimum_frequency waveform_approximant;30 20 11 SEOBNRv5PHM | 20
            {"posterior": {"m1": [30]}, "meta_data": {"command_line_args": {"reference_frequency": "25.0"}}} | 25
            {"posterior": {"m1": [30]}, "meta_data": {"command_line_args": {"waveform_approximant": "SEOBNRv4PHM", "minimum_frequency": "{'H1': 20, 'waveform': 13.3}"}}} | 13.3
            {"C01:SEOBNRv4P": {"posterior_samples": {"m1": [30]}, "meta_data": {"meta_data": {"f_ref": 20, "f_low": 9}}}} | 9
            """)
    void spinsHoldWhereTheirWaveformModelDefinesThem(String text, double frequency) {
        assertThat(read(text).referenceFrequencies().orElseThrow()).containsExactly(frequency);
    }

    @Test
    void theReferenceFrequencyDoesNotStandInForAMissingLowOne() {
        assertThat(read("m1 f_ref approximant;30 20 SEOBNRv4PHM").referenceFrequencies())
                .isEmpty();
    }

    /** Bilby fills in 50 Hz and IMRPhenomPv2 if it converts samples without their likelihood. */
    @Test
    void columnsThatContradictTheSettingsAreNamed() {
        Posterior posterior = read("""
                {"posterior": {"reference_frequency": [50], "waveform_approximant": ["IMRPhenomPv2"]}, "meta_data":
                 {"command_line_args": {"reference_frequency": 20, "waveform_approximant": "SEOBNRv4PHM"}}}
                """);

        assertThat(posterior.referenceFrequencies().orElseThrow()).containsExactly(50);
        assertThat(String.join(" ", posterior.frequencyWarnings())).contains("20.0 Hz", "SEOBNRv4PHM");
    }

    @Test
    void aMixtureWithSpinsAtTwoFrequenciesIsNamed() {
        Posterior mixed = read("""
                {"Mixed": {"posterior_samples": {"m1": [30]}, "meta_data": {"meta_data": {"f_ref": 20}}},
                 "SEOBNRv4PHM": {"posterior_samples": {"m1": [30]}, "meta_data": {"meta_data": {"f_low": 11}}}}
                """);

        assertThat(mixed.frequencyWarnings()).singleElement().asString().contains("SEOBNRv4PHM", "11.0 Hz");
    }

    @Test
    void onlyDeformabilitiesAboveZeroMarkNeutronStars() {
        assertThat(read("m1 lambda1 lambda2;1.4 0 300").signsOfNeutronStars()).containsExactly("lambda2");
        assertThat(read("m1 lambdat;1.4 300").signsOfNeutronStars()).containsExactly("lambdat");
        assertThat(read("m1 lambda_1 lambda_2;30 0 0").signsOfNeutronStars()).isEmpty();
    }

    /** The quantiles are those of numpy.quantile with method="inverted_cdf". */
    @ParameterizedTest
    @ValueSource(strings = {"m1 weights;1 1;2 1;3 1;4 7;5 0", "m1 log_weight;1 -900;2 -900;3 -900;4 -898.054;5 -inf"})
    void summariesFollowTheWeights(String text) {
        var results = new SampleResults(read(text));
        results.add("x", row -> row + 1);

        assertThat(results.summary()).containsEntry("x", new SampleResults.Summary(4, 1, 4));
    }
}
