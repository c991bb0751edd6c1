package dev.costate.physics.spin;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Compares with numbers from LALSuite 8.0.2, PESummary 1.8.1 and the precession package 2.1.2. */
class SpinReferencesTest {
    private static final double SOLAR_KILOGRAMS = 1.988409870698051e30;

    @ParameterizedTest
    @CsvSource(textBlock = """
            0.5588488977938071, 0.5185575772505994, 0.40213177201929395, 0.7974656422784402, 0.4071658175281793, 2.828363250654699, 1514.0, 0.23683285383452765, 0.26103916169804886, 1343537962.6301723, 9.92754805406714
            0.29864840593136743, 0.7641176169713494, 0.9417368098917956, 2.6743305656779803, 0.6055902337490396, 0.05471571435734601, 1832.2, 0.4039081861250695, 0.43151780966172554, 1073273696.1564692, 3.0911525915190974
            0.5733754499955482, 0.6477285634652415, 0.5332703871853279, 1.0425970634567452, 1.6092440460200954, 0.4660850252457802, 6214.8, 0.2013164767619318, 0.3237325383498361, 47640808953.48241, 10.419140784092086
            """)
    void theCycleAgreesWithPrecession(
            double q,
            double chi1,
            double chi2,
            double theta1,
            double theta2,
            double deltaphi,
            double r,
            double leastSpin,
            double greatestSpin,
            double period,
            double angle) {
        PrecessionCycle cycle =
                new Spins(q, chi1, chi2).at(theta1, theta2, deltaphi, r).cycle();

        assertThat(cycle.turningPoints().lower()).isCloseTo(leastSpin, withinPercentage(1e-6));
        assertThat(cycle.turningPoints().upper()).isCloseTo(greatestSpin, withinPercentage(1e-6));
        assertThat(cycle.period()).isCloseTo(period, withinPercentage(1e-6));
        assertThat(cycle.precessionAngle()).isCloseTo(angle, withinPercentage(1e-5));
    }

    @ParameterizedTest
    @CsvSource(textBlock = """
            0.7274875898939218, 0.7032352711796931, 0.8172051272805193, 2.0875596245739754, 2.7357487966941667, -0.9783080265447643, 244732.1, 31.5, -0.20687735365197543
            0.767736348276522, 0.8261621645662215, 0.6229745460742673, 1.4278647219316594, 0.180945398616848, 0.3635613030104352, 772947.2, 13.6, 0.19376809887876278
            0.99, 0.7906007270016276, 0.7277727378632791, 0.6078521512657186, 2.1136669173051654, -0.24262242428225944, 201596.5, 27.8, 0.11905163229029289
            """)
    void thePrecessionAverageAgreesWithPrecession(
            double q,
            double chi1,
            double chi2,
            double theta1,
            double theta2,
            double deltaphi,
            double from,
            double to,
            double kappa) {
        Configuration start = new Spins(q, chi1, chi2).at(theta1, theta2, deltaphi, from);

        assertThat(Inspiral.precessionAveraged().run(start, to).get(0).binary().kappa())
                .isCloseTo(kappa, within(1e-7));
    }

    @ParameterizedTest
    @CsvSource(textBlock = """
            0.5, 0.7, 0.6, 1.0, 2.0, -1.0, 30.0, 20.0, 1.0823760998776724, 1.823801677991959, 58430.75372094192
            0.10814821498703203, 0.9346025097302346, 0.8931589277011643, 0.798303497637397, 0.6502112220703897, -2.593563410930099, 43.4, 18.5, 0.8140867618970224, 0.4366786722374042, 787352.0967780006
            0.34085565889574454, 0.1371018009864045, 0.5118948207165704, 2.3236837919880378, 1.3204367928131389, 2.9072509499168486, 76.8, 10.2, 2.4036927183606878, 1.2746247484648676, 3642100.781544549
            """)
    void theOrbitAverageAgreesWithPrecession(
            double q,
            double chi1,
            double chi2,
            double theta1,
            double theta2,
            double deltaphi,
            double from,
            double to,
            double finalTheta1,
            double finalTheta2,
            double time) {
        Configuration start = new Spins(q, chi1, chi2).at(theta1, theta2, deltaphi, from);
        Inspiral.Point end = Inspiral.orbitAveraged().run(start, to).get(0);

        assertThat(end.binary().theta1()).isCloseTo(finalTheta1, within(1e-6));
        assertThat(end.binary().theta2()).isCloseTo(finalTheta2, within(1e-6));
        assertThat(end.time()).isCloseTo(time, withinPercentage(1e-5));
    }

    @ParameterizedTest
    @CsvSource(textBlock = """
            7.280637269193239e+31, 4.563778947582788e+31, 0.0780559692328455, 0.6739600779634284, 2.6937108685379725, 2.60250319304987, 0.2697097825001201, 25.77995866874555, 2.532388384361284, 2.635745720436195
            1.5903682138906522e+32, 6.660559111350308e+31, 0.3507421278339221, 0.7472239781363749, 0.2277134593464859, 2.5920427275438933, 3.0765514007793553, 22.49003786782216, 0.3479377633288823, 2.523381406672133
            1.6313340698382602e+32, 1.5155960799808479e+32, 0.1598971410526803, 0.6984127562036798, 0.0102379656588668, 2.6178562513580887, 5.192785802713308, 9.87141942800435, 1.9691695383266792, 2.124068124558856
            """)
    void tiltsAtInfinityAgreeWithLalSimulation(
            double kilograms1,
            double kilograms2,
            double a1,
            double a2,
            double tilt1,
            double tilt2,
            double phi12,
            double frequency,
            double finalTilt1,
            double finalTilt2) {
        var start = new Sample(kilograms1 / SOLAR_KILOGRAMS, kilograms2 / SOLAR_KILOGRAMS, a1, a2, tilt1, tilt2, phi12);
        Sample end = SpinEvolution.toInfinity()
                .orbitalMomentum(2, true)
                .run(start, frequency)
                .sample();

        assertThat(end.tilt1()).isCloseTo(finalTilt1, withinPercentage(1e-4));
        assertThat(end.tilt2()).isCloseTo(finalTilt2, withinPercentage(1e-4));
    }

    @ParameterizedTest
    @CsvSource(textBlock = """
            36.0, 12.0, 0.7, 0.3, 0.5, 2.0, 1.0, 20.0, 0.4822415528770106, 2.0674197152340024
            32.324152395470755, 7.594736982533131, 0.3642078695657743, 0.6585028046586695, 1.1028852000594807, 2.5311120261220683, 6.270129357871248, 20.0, 1.078225439084884, 2.6313365291660546
            """)
    void theHybridEvolutionAgreesWithPeSummary(
            double mass1,
            double mass2,
            double a1,
            double a2,
            double tilt1,
            double tilt2,
            double phi12,
            double frequency,
            double finalTilt1,
            double finalTilt2) {
        var start = new Sample(mass1, mass2, a1, a2, tilt1, tilt2, phi12);
        Sample end = SpinEvolution.toInfinityHybrid().run(start, frequency).sample();

        assertThat(end.tilt1()).isCloseTo(finalTilt1, within(1e-5));
        assertThat(end.tilt2()).isCloseTo(finalTilt2, within(1e-5));
    }

    @ParameterizedTest
    @CsvSource(textBlock = """
            12.0, 36.0, 0.3, 0.7, 2.0, 0.5, 5.283185307179586, 20.0, 2.173218789902008, 0.4558039409659459, 4.481355252168309
            50.95764468632033, 26.266517287038216, 0.08431508752356098, 0.05080542363105041, 2.3420900253967547, 2.9035069717791084, 6.204135479968915, 20.0, 2.336727564500193, 2.965600056902438, 2.281136652420133
            41.20657061409066, 40.624688326498955, 0.8731637847738619, 0.061389524205691874, 0.8582745273377972, 1.7319016815066297, 4.1932398904325225, 50.0, 0.8602326240580214, 1.7101043445935078, 4.174925656687696
            """)
    void spinsAtIscoAgreeWithLalSimulation(
            double mass1,
            double mass2,
            double a1,
            double a2,
            double tilt1,
            double tilt2,
            double phi12,
            double frequency,
            double finalTilt1,
            double finalTilt2,
            double finalPhi12) {
        var start = new Sample(mass1, mass2, a1, a2, tilt1, tilt2, phi12);
        Sample end = SpinEvolution.toIsco().run(start, frequency).sample();

        assertThat(new double[] {end.tilt1(), end.tilt2(), end.phi12()})
                .containsExactly(new double[] {finalTilt1, finalTilt2, finalPhi12}, within(1e-6));
    }
}
