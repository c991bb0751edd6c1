package dev.costate.ode;

import static dev.costate.autodiff.Functions.constant;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.costate.autodiff.Derivatives;
import dev.costate.autodiff.Expr;
import dev.costate.autodiff.Functions;
import dev.costate.autodiff.Interpolation;
import dev.costate.autodiff.Lookup;
import dev.costate.autodiff.Vec;
import java.math.BigDecimal;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class PreciseSimulationTest {
    private final ModelBuilder m = Model.builder("precise");

    private static PreciseSimulation at(int bits, Simulation simulation) {
        return bits == 106 ? PreciseSimulation.doubleDouble(simulation) : PreciseSimulation.bits(simulation, bits);
    }

    private PreciseRun run(int bits, double stop) {
        return at(bits, Simulation.of(m.build()).over(Span.of(0, stop))).run().get(0);
    }

    private static void expect(PreciseRun run, String name, String value, String tolerance) {
        assertThat(run.finalValue(name).orElseThrow())
                .as(name)
                .isCloseTo(new BigDecimal(value), within(new BigDecimal(tolerance)));
    }

    @ParameterizedTest
    @CsvSource({"106, 0.6, 1e-28", "106, 0.9, 1e-27", "254, 0.6, 1e-70", "254, 0.9, 1e-70"})
    void aKeplerOrbitCloses(int bits, String eccentricity, String tolerance) {
        m.constant("e", m.formula(eccentricity));
        Vec position = Vec.of(m.state("x", m.formula("1 - e")), m.state("y", 0));
        Vec velocity = Vec.of(m.state("vx", 0), m.state("vy", m.formula("sqrt((1 + e)/(1 - e))")));
        m.rate(position, velocity);
        m.rate(velocity, position.times(position.norm().pow(-3).negate()));

        PreciseRun run = at(bits, Simulation.of(m.build()))
                .between(constant(0), Functions.PI.times(2))
                .run()
                .get(0);

        expect(run, "x", BigDecimal.ONE.subtract(new BigDecimal(eccentricity)).toString(), tolerance);
        expect(run, "y", "0", tolerance);
        expect(run, "vx", "0", tolerance);
    }

    /** The values are mpmath's. Each function is both evaluated and reached by integrating its derivative's series. */
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            exp(-3*t)              | 0.1224564282529819102186473760726262872936860790184138
            log(1 + t)             | 0.5306282510621703962315431631887623279871015239569718
            log10(3 + t)           | 0.5682017240669949968084506895391294479829726901663125
            sin(100 + t)           | 0.1682312650544854368379332837937482416736791886046228
            cos(9*t)               | 0.9998586363834151422866736621396880605230026602764069
            tan(2*t)               | 5.79788371548288964370772024360369904599369751893968
            asin(t)                | 0.775397496610753063740353352714987113555788738641162
            acos(-t)               | 2.346193823405649682971675044354738555654373438328715
            atan(40*t)             | 1.535097214115572649844638318565080320341635058039746
            atan2(1 + t, -2 - t)   | 2.579671091332977949920661952109214765555279845941889
            sinh(t)                | 0.7585837018395335034598746475927681541549376142170255
            cosh(t)                | 1.255169005630943018164674740990297115862604779928842
            tanh(3*t)              | 0.970451936613453884498931998266231613864050048117869
            sigmoid(-t)            | 0.3318122278318338934692116703701277045130563411913806
            softplus(2*t)          | 1.620417409918450926604832656431063939167960871822469
            erfc(3*t - 1)          | 0.1197949304259183002281322336780789602891163500943753
            erfc(t + 14)*1e86      | 0.0000000005450219452952438513262727144646989661791629651786343
            (1 + t)**(t - 0.1)     | 1.374894430891180832312728069729180335517396703198253
            hypot(t, 2)*pi         | 6.656915483982894926488041620291064303482198364971345
            """)
    void elementaryFunctionsHaveAllTheirDigits(String formula, String expected) {
        Expr value = m.log("value", formula);
        m.rate(
                m.state("integral", value),
                Derivatives.gradient(value, List.of(m.time())).get(0));
        m.rate(
                m.state("lag", value),
                value.minus(m.formula("lag"))
                        .plus(Derivatives.gradient(value, List.of(m.time())).get(0)));

        for (int bits : new int[] {106, 170}) {
            PreciseRun run = run(bits, 0.7);
            Stream.of("value", "integral", "lag")
                    .forEach(name -> expect(run, name, expected, bits == 106 ? "1e-29" : "1e-48"));
        }
    }

    @ParameterizedTest
    @ValueSource(ints = {106, 200})
    void eventsClocksAndSwitchesKeepTheDigits(int bits) {
        m.rate(m.state("y", 5), m.state("v", 0));
        m.rate(m.formula("v"), -10);
        m.when("bounce", "y", Direction.DOWN).set(m.formula("v"), "-v/2");
        Expr u = m.discreteState("u", 0);
        m.rate(m.state("x", 1), u);
        m.every(0.1).set(u, "-x");
        m.rate(m.state("area", 0), "abs(t - 0.3) + floor(2*t) + where(t > 1/3, 3, 0)");

        PreciseRun run = run(bits, 1.25);

        expect(run, "y", "0.9375", "1e-29");
        expect(run, "x", "0.26830805965695", "1e-29");
        expect(run, "area", "4.24625", "1e-29");
        assertThat(run.events())
                .singleElement()
                .satisfies(
                        event -> assertThat(event.time()).isCloseTo(BigDecimal.ONE, within(new BigDecimal("1e-29"))));
        assertThat(run(bits, 4).message()).contains("Zeno", "bounce");
    }

    @Test
    void scalesAndDirectionDoNotMatterAndBlowUpIsReported() {
        m.rate(m.state("x", m.formula("1e-20")), "-x**2*1e8");

        PreciseRun run = PreciseSimulation.doubleDouble(
                        Simulation.of(m.build()).over(Span.of(0, 3e12)).saving(Saving.at(1e12)))
                .run()
                .get(0);

        expect(run, "x", "2.5e-21", "1e-50");
        assertThat(run.signal("x").get(0).orElseThrow())
                .isCloseTo(new BigDecimal("5e-21"), within(new BigDecimal("1e-50")));
        expect(run(106, -5e11), "x", "2e-20", "1e-49");
        assertThat(run(106, -2e12).message()).contains("blow-up", "t = -");
    }

    @Test
    void whatWorksOnlyInDoublesIsRefused() {
        m.rate(
                m.state("x", 0),
                Lookup.of(Interpolation.LINEAR, new double[] {0, 1}, new double[] {0, 1})
                        .apply(m.time()));

        assertThatThrownBy(() -> run(106, 1)).hasMessageContaining("tables");
    }
}
