package dev.costate.ode.internal.method;

import dev.costate.common.Suggestions;
import dev.costate.ode.ModelException;
import dev.costate.ode.internal.step.Algorithm;
import dev.costate.ode.internal.tableau.CoefficientFile;
import dev.costate.ode.internal.tableau.NystromTableaus;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/** The built-in methods, in the order in which a message lists them. Each is made when it is first asked for. */
public enum BuiltInMethod {
    TSIT5,
    BOSH3,
    DOPRI5,
    VERN7,
    VERN9,
    STABLE4,
    RODAS,
    RKN12,
    EULER,
    HEUN,
    RK4,
    RK38,
    LEAPFROG,
    MCATE5,
    YOSHIDA6;

    private static final Map<BuiltInMethod, Algorithm> MADE = new EnumMap<>(BuiltInMethod.class);

    /** The method that a model file means by this name. */
    public static Algorithm named(String name) {
        for (BuiltInMethod method : values()) {
            if (method.key().equals(name)) {
                return method.algorithm();
            }
        }
        throw new ModelException(Suggestions.unknown("method", name, names()));
    }

    public static List<String> names() {
        return Arrays.stream(values()).map(BuiltInMethod::key).toList();
    }

    private String key() {
        return name().toLowerCase(Locale.ROOT);
    }

    Algorithm algorithm() {
        synchronized (MADE) {
            return MADE.computeIfAbsent(this, BuiltInMethod::make);
        }
    }

    /** The switch has no default, so a method that is listed and not made here does not compile. */
    private Algorithm make() {
        return switch (this) {
            case TSIT5, DOPRI5 -> fromFile(5, 4);
            case BOSH3 -> bogackiShampine();
            case VERN7 -> fromFile(7, 6);
            case VERN9 -> fromFile(9, 9);
            case STABLE4 -> fromFile(4, 3);
            case RODAS -> new RosenbrockMethod(key(), 5, 4, new CoefficientFile(key()));
            case RKN12 -> new SecondOrderMethod(key(), 12, NystromTableaus.rkn12());
            case EULER -> fixedStep(new double[][] {{}}, new double[] {1}, new double[] {0});
            case HEUN -> fixedStep(new double[][] {{}, {1}}, new double[] {0.5, 0.5}, new double[] {0, 1});
            case RK4 ->
                fixedStep(
                        new double[][] {{}, {0.5}, {0, 0.5}, {0, 0, 1}},
                        new double[] {1.0 / 6, 1.0 / 3, 1.0 / 3, 1.0 / 6},
                        new double[] {0, 0.5, 0.5, 1});
            case RK38 ->
                fixedStep(
                        new double[][] {{}, {1.0 / 3}, {-1.0 / 3, 1}, {1, -1, 1}},
                        new double[] {0.125, 0.375, 0.375, 0.125},
                        new double[] {0, 1.0 / 3, 2.0 / 3, 1});
            case LEAPFROG -> new SecondOrderMethod(key(), 2, NystromTableaus.leapfrog());
            case MCATE5 -> new SecondOrderMethod(key(), 5, NystromTableaus.mcLachlanAtela5());
            case YOSHIDA6 -> new SecondOrderMethod(key(), 6, NystromTableaus.yoshida6());
        };
    }

    private Algorithm fromFile(int order, int interpolantOrder) {
        return new ExplicitMethod(key(), order, interpolantOrder, new CoefficientFile(key()).tableau(order));
    }

    private Algorithm fixedStep(double[][] a, double[] b, double[] c) {
        return ExplicitMethod.of(key(), a, b, null, c);
    }

    /** Applied Mathematics Letters 2 (1989) 321-325. */
    private Algorithm bogackiShampine() {
        double[] weights = {2.0 / 9, 1.0 / 3, 4.0 / 9, 0};
        return ExplicitMethod.of(
                key(),
                new double[][] {{}, {0.5}, {0, 0.75}, weights},
                weights,
                new double[] {7.0 / 24, 0.25, 1.0 / 3, 0.125},
                new double[] {0, 0.5, 0.75, 1});
    }
}
