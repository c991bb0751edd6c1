package dev.costate.physics.remnant;

import static dev.costate.autodiff.Functions.constant;
import static dev.costate.autodiff.Functions.variable;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.costate.autodiff.Derivatives;
import dev.costate.autodiff.Evaluator;
import dev.costate.autodiff.Expr;
import dev.costate.autodiff.Vec;
import dev.costate.autodiff.Vec3;
import dev.costate.physics.internal.Calculus;
import dev.costate.physics.spin.BlackHoles;
import dev.costate.physics.spin.Sample;
import dev.costate.physics.spin.Spins;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The figures come from PESummary 1.8.1, LALSuite 8.0.2 and the precession package 2.1.2. */
class RemnantFitsTest {
    private static double estimate(String fit, Quantity quantity, BlackHoles holes) {
        return Evaluator.valueOf(RemnantFits.of(fit).estimate(quantity, holes));
    }

    @ParameterizedTest
    @CsvSource(textBlock = """
            45.12980585391708, 24.502538241511413, 0.8603748372658311, 0.14119464071492505, 1.8003997095172433, 2.3062030140083127, 4.555206035948573, 67.04670465676926, 0.668179324006639, 0.5715912119202518, 2.7564637063422657
            41.116578874590445, 36.70823652548464, 0.6335728749159616, 0.09499349181282805, 0.8821454840707912, 2.483674152887113, 5.710320181059542, 73.64105243698529, 0.7582024601171392, 0.7441380251894348, 4.046585558840626
            64.13674326795709, 22.3585034220379, 0.9000066451961064, 0.42288202136313063, 2.8752446285991105, 1.3786450953815148, 3.1381074197970222, 84.66542428551539, 0.19948310203267564, 0.17284404673503484, 1.4369937677569196
            """)
    void theDefaultMeansAgreeWithPeSummary(
            double mass1,
            double mass2,
            double a1,
            double a2,
            double tilt1,
            double tilt2,
            double phi12,
            double mass,
            double spin,
            double alignedSpin,
            double luminosity) {
        var sample = new Sample(mass1, mass2, a1, a2, tilt1, tilt2, phi12);

        assertThat(RemnantFits.of().estimate(List.of(sample)).get(0))
                .containsExactly(new double[] {mass, spin, alignedSpin, luminosity}, within(1e-10));
    }

    @ParameterizedTest
    @CsvSource(textBlock = """
            54.989414938563385, 36.082145145640496, 0.4089096638962488, 0.4938707388627402, 1.6283138742449723, 2.3935452283513547, 6.274673748109547, 87.2614200184516, 0.6237533304621384, 0.6374339470130546, 0.6557863329140686
            64.3454860276809, 10.4950923053891, 0.4914059755362561, 0.3981865427129645, 0.5930953840772478, 0.8760347630522011, 6.1402292473909075, 73.42738869704289, 0.6294172788182627, 0.6706212513544526, 0.6635485613263884
            45.12093039899765, 21.671510799461707, 0.8326061420756684, 0.7251806379576808, 1.4314915006249582, 2.5538244503662058, 4.741529867420728, 64.24067324769109, 0.6202693070357536, 0.7157890890795243, 0.7275119824552218
            """)
    void theFitsOfWaveformModelsAgreeWithLalSimulation(
            double mass1,
            double mass2,
            double a1,
            double a2,
            double tilt1,
            double tilt2,
            double phi12,
            double eobMass,
            double eobSpin,
            double pv3Spin,
            double xpSpin) {
        BlackHoles holes = new Sample(mass1, mass2, a1, a2, tilt1, tilt2, phi12).holes();

        assertThat(estimate("SEOBNRv4", Quantity.MASS, holes)).isCloseTo(eobMass, within(1e-10));
        assertThat(estimate("SEOBNRv4", Quantity.SPIN, holes)).isCloseTo(eobSpin, within(1e-10));
        assertThat(estimate("IMRPhenomPv3", Quantity.SPIN, holes)).isCloseTo(pv3Spin, within(1e-10));
        assertThat(estimate("IMRPhenomXP", Quantity.SPIN, holes)).isCloseTo(xpSpin, within(1e-10));
    }

    @ParameterizedTest
    @CsvSource(textBlock = """
            0.2874037604480873, 0.4145102250086641, 0.44016494239973836, 1.1500398618583725, 1.4598420865273263, -2.8369333907528, 0.9697515540642699, 0.6211244099518003, 853.7996803120067
            0.47467299220115555, 0.8831605408267885, 0.9808556290823618, 2.0735091067317235, 0.7028922639143879, -0.09521301494072087, 0.9671391092327396, 0.6581104085768628, 672.1972184503627
            0.7826711492372724, 0.20472034013194074, 0.18348840020911017, 1.3473979690290654, 1.8295555909474723, -2.854880871388674, 0.9525963931333197, 0.681366838864623, 681.1185772891439
            """)
    void theRemnantAndItsKickAgreeWithPrecession(
            double q,
            double chi1,
            double chi2,
            double theta1,
            double theta2,
            double deltaphi,
            double mass,
            double spin,
            double kick) {
        BlackHoles holes =
                new Spins(q, chi1, chi2).at(theta1, theta2, deltaphi, 10).holes();

        assertThat(estimate("HBR16_34corr", Quantity.MASS, holes)).isCloseTo(mass, within(1e-10));
        assertThat(estimate("HBR16_34corr", Quantity.SPIN, holes)).isCloseTo(spin, within(1e-10));
        assertThat(Evaluator.valueOf(RemnantFits.kick(holes, constant(0)).norm()))
                .isCloseTo(kick, within(1e-8));
    }

    @ParameterizedTest
    @CsvSource(textBlock = """
            10.018723772845753, 1.6753057169085825, 0.3786634260367334, 1121.2841559351266, 11.469373644003305, 0.6110111789094892
            6.933247187616104, 1.8358625209598185, 0.0757651057149149, 1558.0453061311937, 8.489132163023246, 0.5107417566709549
            11.954372215177225, 1.7460674052144067, -0.29099392344384, 2252.994436634856, 13.554954290263378, 0.14379331777996338
            """)
    void theRemnantWithANeutronStarAgreesWithLalSimulation(
            double holeMass, double starMass, double holeSpin, double deformability, double mass, double spin) {
        BlackHoles binary =
                BlackHoles.of(constant(holeMass), constant(starMass), Vec3.of(0, 0, holeSpin), Vec3.of(0, 0, 0));

        assertThat(Calculus.values(RemnantFits.withNeutronStar(binary, constant(deformability))))
                .containsExactly(new double[] {mass, spin}, within(1e-10));
    }

    @Test
    void exchangedHolesLeaveTheSameRemnant() {
        var sample = new Sample(36, 12, 0.7, 0.3, 0.5, 2, 1);
        var exchanged = new Sample(12, 36, 0.3, 0.7, 2, 0.5, 2 * Math.PI - 1);

        assertThat(RemnantFits.of().estimate(List.of(sample, exchanged)))
                .allSatisfy(remnant -> assertThat(remnant)
                        .containsExactly(new double[] {45.93462733, 0.82291642, 0.79884338, 2.78618942}, within(1e-8)));
    }

    @Test
    void equalMassesWithoutSpinNeedNoSpecialCase() {
        assertThat(RemnantFits.of()
                        .estimate(List.of(new Sample(35, 35, 0, 0, 0, 0, 0)))
                        .get(0))
                .containsExactly(new double[] {66.61350604, 0.68652074, 0.68652074, 3.71113284}, within(1e-8));
    }

    @Test
    void theSpinHasItsGradientAtZeroSpins() {
        Vec x = Vec.generate(6, i -> variable("spin" + i));
        Expr spin = RemnantFits.of()
                .estimate(
                        Quantity.SPIN,
                        BlackHoles.of(constant(2), constant(1), Calculus.triple(x, 0), Calculus.triple(x, 3)));
        Evaluator value = Evaluator.of(x.toList(), List.of(spin));

        assertThat(Evaluator.of(x.toList(), Derivatives.gradient(spin, x.toList()))
                        .apply(new double[6]))
                .containsExactly(
                        new double[] {
                            0,
                            0,
                            (value.apply(0, 0, 1e-6, 0, 0, 0)[0] - value.apply(0, 0, -1e-6, 0, 0, 0)[0]) / 2e-6,
                            0,
                            0,
                            (value.apply(0, 0, 0, 0, 0, 1e-6)[0] - value.apply(0, 0, 0, 0, 0, -1e-6)[0]) / 2e-6
                        },
                        within(1e-8));
    }

    @Test
    void kicksOfAlignedSpinsLieInTheOrbitalPlane() {
        Vec3 kick = RemnantFits.kick(new Spins(0.5, 0.8, 0).at(0, 0, 0, 10).holes(), constant(1));

        assertThat(Calculus.values(Vec.of(
                        kick.norm(),
                        kick.z(),
                        RemnantFits.kick(new Spins(0.5, 0, 0).at(0, 0, 0, 10).holes(), constant(1))
                                .norm())))
                .containsExactly(new double[] {104.53, 0, 156.71}, within(0.005));
    }

    @Test
    void onlyAlignedFitsLeaveOutTheSpinInTheOrbitalPlane() {
        BlackHoles precessing = BlackHoles.of(constant(120), constant(30), Vec3.of(0.45, 0, -0.45), Vec3.of(0, 0, 0));

        assertThat(Stream.of(RemnantFits.of(), RemnantFits.of("SEOBNRv4"), RemnantFits.of("SEOBNRv4PHM"))
                        .mapToDouble(fits -> Calculus.known(fits.estimate(Quantity.SPIN, precessing)))
                        .toArray())
                .containsExactly(new double[] {0.36724053, 0.2314791, 0.3630725}, within(1e-7));
        assertThat(List.of(
                        RemnantFits.of("SEOBNRv4").isAligned(), RemnantFits.of().isAligned()))
                .containsExactly(true, false);
    }
}
