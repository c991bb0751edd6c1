package dev.costate.physics.spin;

import static dev.costate.autodiff.Functions.constant;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.costate.adjoint.Sensitivity;
import dev.costate.autodiff.Vec;
import dev.costate.ode.Model;
import dev.costate.ode.ModelBuilder;
import dev.costate.ode.Run;
import dev.costate.ode.Simulation;
import dev.costate.ode.Solver;
import dev.costate.ode.Span;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.DoubleSupplier;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The figures come from LALSuite and the precession package. */
class SpinsTest {
    private static final Sample SAMPLE = new Sample(36, 12, 0.7, 0.3, 0.5, 2, 1);
    private static final Spins SPINS = new Spins(0.5, 0.7, 0.6);

    private static double[] tilts(SpinEvolution.Result result) {
        return new double[] {result.sample().tilt1(), result.sample().tilt2()};
    }

    private static double[] angles(Configuration binary) {
        return new double[] {binary.theta1(), binary.theta2(), binary.deltaphi()};
    }

    @Test
    void exchangedHolesComeBackExchanged() {
        var exchanged = new Sample(12, 36, 0.3, 0.7, 2, 0.5, 2 * Math.PI - 1);

        assertThat(tilts(SpinEvolution.toInfinity().run(SAMPLE, 20)))
                .containsExactly(new double[] {0.4811687, 2.0694587}, within(1e-6));
        assertThat(tilts(SpinEvolution.toInfinity().run(exchanged, 20)))
                .containsExactly(new double[] {2.0694587, 0.4811687}, within(1e-6));
    }

    @Test
    void onlyTheSamplesThatCannotBeComputedFail() {
        List<SpinEvolution.Result> results = SpinEvolution.toInfinity()
                .run(
                        List.of(
                                new Sample(30, 29.97, 0.7, 0.3, 0.5, 2, 1),
                                new Sample(30, 30, 0.7, 0.3, 0.5, 2, 1),
                                new Sample(7e31, 2e31, 0.7, 0.3, 0.5, 2, 1)),
                        20);

        assertThat(tilts(results.get(0))).containsExactly(new double[] {0.9161271, 1.3577749}, within(1e-6));
        assertThat(results.get(1).note()).contains("undefined at infinity");
        assertThat(results.get(2).note()).contains("kilograms");
        assertThat(angles(Inspiral.orbitAveraged()
                        .run(new Spins(1, 0.7, 0.6).at(1, 2, 1, 30), 20)
                        .get(0)
                        .binary()))
                .containsExactly(new double[] {1.507784, 1.429587, -1.387908}, within(1e-6));
        assertThatThrownBy(() -> new Spins(2, 0, 0)).hasMessageContaining("at most 1");
    }

    @Test
    void zeroAndAlignedSpinsStayAsTheyAre() {
        for (Inspiral inspiral : List.of(Inspiral.orbitAveraged(), Inspiral.precessionAveraged())) {
            assertThat(inspiral.run(new Spins(0.5, 0.7, 0).at(1, 2, 1, 30), 20)
                            .get(0)
                            .binary()
                            .theta1())
                    .isCloseTo(1, within(1e-10));
            assertThat(inspiral.run(new Spins(0.8, 0.9, 0.9).at(0, Math.PI, 0, 100), 10)
                            .get(0)
                            .binary())
                    .extracting(Configuration::theta1, Configuration::theta2)
                    .containsExactly(0.0, Math.PI);
        }
        assertThat(SpinEvolution.toInfinity()
                        .run(new Sample(36, 12, 0.7, 0, 0.5, Double.NaN, Double.NaN), 20)
                        .sample()
                        .tilt1())
                .isCloseTo(0.5, within(1e-14));
    }

    @Test
    void aBatchEqualsItsSingleRunsAndStartsWhereItWasPut() {
        List<Configuration> binaries =
                IntStream.range(0, 5).mapToObj(i -> SPINS.at(1, 2, -1, 30 + i)).toList();
        List<List<Inspiral.Point>> batch = Inspiral.precessionAveraged()
                .run(
                        binaries,
                        binaries.stream()
                                .map(binary -> new double[] {binary.r(), 100, Double.POSITIVE_INFINITY})
                                .toList());

        for (int i = 0; i < binaries.size(); i++) {
            assertThat(batch.get(i))
                    .isEqualTo(
                            Inspiral.precessionAveraged().run(binaries.get(i), 30 + i, 100, Double.POSITIVE_INFINITY))
                    .first()
                    .extracting(Inspiral.Point::binary)
                    .isEqualTo(binaries.get(i));
        }
        assertThat(angles(Inspiral.orbitAveraged()
                        .run(binaries.get(0), 25, 20)
                        .get(1)
                        .binary()))
                .containsExactly(new double[] {1.082376, 1.823802, -0.436703}, within(1e-6));
    }

    @Test
    void aHundredThousandRandomBinariesNeverFail() {
        var random = new SplittableRandom(1);
        DoubleSupplier tilt = () -> random.nextInt(3) > 0
                ? Math.acos(random.nextDouble(-1, 1))
                : Math.abs(Math.PI * random.nextInt(2) - Math.pow(10, random.nextDouble(-9, -1)));
        List<Configuration> binaries = Stream.generate(() -> new Spins(
                                random.nextBoolean()
                                        ? random.nextDouble(0.01, 0.999)
                                        : 1 - Math.pow(10, random.nextDouble(-3, -1)),
                                random.nextDouble(),
                                random.nextDouble())
                        .at(
                                tilt.getAsDouble(),
                                tilt.getAsDouble(),
                                random.nextDouble(-3, 3),
                                Math.pow(10, random.nextDouble(1, 3))))
                .limit(100_000)
                .toList();

        List<List<Inspiral.Point>> trips = Inspiral.precessionAveraged().run(binaries, Double.POSITIVE_INFINITY, 10);

        assertThat(IntStream.range(0, trips.size())
                        .filter(i -> trips.get(i).size() != 2
                                || !(Math.abs(trips.get(i).get(1).binary().xi()
                                                - binaries.get(i).xi())
                                        < 1e-7))
                        .mapToObj(binaries::get)
                        .limit(5))
                .isEmpty();
    }

    @Test
    void theCycleFollowsTheEffectivePotentialsAndTheOrbitAveragedMotion() {
        Configuration start = SPINS.at(1, 2, -1, 1e5);
        PrecessionCycle cycle = start.cycle();
        double j = start.totalMomentum();
        double phase = cycle.phaseOf(start.totalSpin());
        Inspiral.Point later = Inspiral.orbitAveraged().run(start, 1e5 - 0.005).get(0);
        Interval xis = SPINS.xiLimits(j, 1e5);

        assertThat(angles(cycle.at(phase))).containsExactly(angles(start), within(1e-9));
        assertThat(later.time() / cycle.period()).isBetween(0.01, 1.0);
        assertThat(angles(cycle.at(phase + later.time() / cycle.period())))
                .containsExactly(angles(later.binary()), within(1e-5));
        assertThat(Math.abs(
                        Math.cos(SPINS.varphi(start.xi(), cycle.turningPoints().upper(), j, 1e5))))
                .isCloseTo(1, within(1e-9));
        assertThat(new double[] {
                    SPINS.totalMomentumLimits(xis.lower(), 1e5).upper(),
                    SPINS.totalMomentumLimits(xis.upper(), 1e5).lower()
                })
                .containsExactly(new double[] {j, j}, within(1e-9));
        assertThat(IntStream.range(0, 64)
                        .mapToDouble(i -> Math.pow(cycle.at(i / 64.0).totalSpin(), 2))
                        .average()
                        .orElseThrow())
                .isCloseTo(cycle.meanSquaredSpin(), within(1e-14));
    }

    @Test
    void theTotalSpinChangesAtItsPublishedRate() {
        Configuration start = new Spins(0.8, 0.6, 0.9).at(1, 2, -0.5, 100);
        PrecessionCycle cycle = start.cycle();
        double phase = cycle.phaseOf(start.totalSpin());
        double rate = cycle.totalSpinRate(phase);
        double rise =
                cycle.at(phase + 1e-5).totalSpin() - cycle.at(phase - 1e-5).totalSpin();

        // The equation of the precession package's dSdt, evaluated at these angles.
        assertThat(rate).isCloseTo(6.51095189275e-08, within(1e-16));
        assertThat(rate).isCloseTo(rise / (2e-5 * cycle.period()), within(1e-14));
        assertThat(cycle.totalSpinRate(1 - phase)).isCloseTo(-rate, within(1e-16));
        assertThat(cycle.totalSpinRate(0.5)).isCloseTo(0, within(1e-16));
        assertThat(Stream.of(new Spins(1, 0.6, 0.9), new Spins(0.8, 0, 0.9), new Spins(0.8, 0, 0)))
                .allMatch(spins -> spins.at(1, 2, -0.5, 100).cycle().totalSpinRate(0.3) == 0);
    }

    @Test
    void morphologyChangesAtItsBoundariesAndUpDownIsUnstableWithinItsRange() {
        var spins = new Spins(0.8, 1, 1);
        Interval unstable = new Spins(0.5, 0.8, 0.8).upDownInstability().orElseThrow();
        DoubleUnaryOperator swing = r -> new Spins(0.5, 0.8, 0.8)
                .at(1e-5, Math.PI - 1e-5, 1, r)
                .cycle()
                .at(0.5)
                .theta1();

        assertThat(Arrays.stream(spins.morphologyBoundaries(2.34, 100))
                        .mapToObj(xi -> Math.abs(spins.cycle(xi - 1e-6, 2.34, 100)
                                        .morphology()
                                        .code()
                                - spins.cycle(xi + 1e-6, 2.34, 100).morphology().code())))
                .containsExactly(1, 1);
        assertThat(swing.applyAsDouble(1.05 * unstable.upper())).isLessThan(1e-3);
        assertThat(swing.applyAsDouble(0.95 * unstable.upper())).isGreaterThan(0.1);
        assertThat(Spins.separation(20, 60)).isCloseTo(14.2609, within(1e-4));
        assertThat(Spins.frequency(Detector.GROUND.separation(60), 60)).isCloseTo(10, within(1e-12));
    }

    @Test
    void vectorsGiveTheSameInspiralAndKeepTheDirectionOfJ() {
        double[][] start = SPINS.at(1, 2, 1, 30).vectors();
        Run run = Inspiral.vectors(0.5, start[0], start[1], start[2], 30, 20);

        assertThat(new double[] {
                    start[0][0] + start[1][0] + start[2][0],
                    start[0][1],
                    start[1][1] + start[2][1],
                    Math.signum(start[0][0])
                })
                .containsExactly(new double[] {0, 0, 0, 1}, within(1e-15));
        assertThat(angles(Configuration.ofVectors(0.5, run.vector("L")[1], run.vector("S1")[1], run.vector("S2")[1])))
                .containsExactly(new double[] {0.917694, 2.181322, 1.583670}, within(1e-6));
        assertThat(run.finalValue("time")).isCloseTo(58429.02619538739, within(1e-5));
    }

    @Test
    void tiltsAtInfinityHaveDerivativesAndAnExtendedPrecisionForm() {
        ModelBuilder m = Model.builder("tilts");
        BlackHoles holes =
                BlackHoles.ofAngles(Vec.of(m.parameter("mass", 36)).concat(Vec.constants(12, 0.7, 0.3, 0.5, 2, 1)));
        m.log(
                "tilt",
                AveragedInspiral.addTo(
                                m,
                                holes,
                                holes.orbitalAngularMomentum(holes.speed(constant(20)), 2, false),
                                constant(Double.POSITIVE_INFINITY))
                        .tilts()
                        .get(1));
        DoubleUnaryOperator precise = mass -> SpinEvolution.toInfinity()
                .runPrecisely(new Sample(mass, 12, 0.7, 0.3, 0.5, 2, 1), 20)
                .sample()
                .tilt2();

        assertThat(precise.applyAsDouble(36)).isCloseTo(2.0694586270912096, within(1e-8));
        assertThat(Sensitivity.of(
                                Simulation.of(m.build())
                                        .over(Span.of(0, 1))
                                        .solver(Solver.tsit5().tolerances(1e-10, 1e-12)),
                                "mass")
                        .run()
                        .get(0)
                        .finalDerivative("tilt", "mass"))
                .isCloseTo(
                        (precise.applyAsDouble(36.001) - precise.applyAsDouble(35.999)) / 0.002,
                        withinPercentage(1e-4));
    }

    @Test
    void aLongBatchResumesWhereItWasInterrupted(@TempDir Path folder) throws IOException {
        List<Sample> samples = IntStream.range(0, 9000)
                .mapToObj(i -> new Sample(36 + i * 1e-3, 12, 0.7, 0.3, 0.5, 2, 1))
                .toList();
        SpinEvolution evolution = SpinEvolution.toInfinity().checkpoint(folder.resolve("partial"));
        List<Double> shares = new ArrayList<>();
        assertThatThrownBy(() -> evolution
                        .progress(share -> assertThat(share).isLessThan(0.9))
                        .run(samples, 20))
                .isInstanceOf(AssertionError.class);
        byte[] bytes = Files.readAllBytes(folder.resolve("partial"));
        Files.write(folder.resolve("partial"), Arrays.copyOf(bytes, bytes.length - 100));

        assertThat(evolution.progress(shares::add).run(samples, 20))
                .isEqualTo(SpinEvolution.toInfinity().run(samples, 20));
        assertThat(shares).hasSize(2);
        assertThat(folder).isEmptyDirectory();
    }
}
