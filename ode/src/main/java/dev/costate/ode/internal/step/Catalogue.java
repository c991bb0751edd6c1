package dev.costate.ode.internal.step;

import dev.costate.autodiff.internal.Spelling;
import dev.costate.ode.ModelException;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** The built-in methods, each made when it is first asked for. */
public final class Catalogue {
    public static final List<String> NAMES = List.of(
            "tsit5",
            "bosh3",
            "dopri5",
            "vern7",
            "vern9",
            "rodas",
            "rkn12",
            "euler",
            "heun",
            "rk4",
            "rk38",
            "leapfrog",
            "mcate5",
            "yoshida6");

    private static final Map<String, Algorithm> MADE = new ConcurrentHashMap<>();

    private Catalogue() {}

    public static Algorithm named(String name) {
        if (!NAMES.contains(name)) {
            throw new ModelException(Spelling.unknown("method", name, NAMES));
        }
        return MADE.computeIfAbsent(name, Catalogue::make);
    }

    private static Algorithm make(String name) {
        return switch (name) {
            case "tsit5", "dopri5" -> tabulated(name, 5, 4);
            case "vern7" -> tabulated(name, 7, 6);
            case "vern9" -> tabulated(name, 9, 9);
            case "rodas" -> rodas();
            case "rkn12" -> SecondOrderMethods.rkn12();
            case "leapfrog" -> SecondOrderMethods.leapfrog();
            case "mcate5" -> SecondOrderMethods.mcLachlanAtela5();
            case "yoshida6" -> SecondOrderMethods.yoshida6();
            case "euler" -> Butcher.method(name, new double[][] {{}}, new double[] {1}, null, new double[] {0});
            case "heun" ->
                Butcher.method(name, new double[][] {{}, {1}}, new double[] {0.5, 0.5}, null, new double[] {0, 1});
            case "rk4" ->
                Butcher.method(
                        name,
                        new double[][] {{}, {0.5}, {0, 0.5}, {0, 0, 1}},
                        new double[] {1.0 / 6, 1.0 / 3, 1.0 / 3, 1.0 / 6},
                        null,
                        new double[] {0, 0.5, 0.5, 1});
            case "rk38" ->
                Butcher.method(
                        name,
                        new double[][] {{}, {1.0 / 3}, {-1.0 / 3, 1}, {1, -1, 1}},
                        new double[] {0.125, 0.375, 0.375, 0.125},
                        null,
                        new double[] {0, 1.0 / 3, 2.0 / 3, 1});
            default -> bogackiShampine();
        };
    }

    private static Algorithm tabulated(String name, int order, int interpolantOrder) {
        return new Algorithm(
                name,
                order,
                interpolantOrder,
                Algorithm.Family.EXPLICIT,
                new CoefficientFile(name).tableau(order),
                null);
    }

    private static Algorithm rodas() {
        var file = new CoefficientFile("rodas");
        return new Algorithm(
                "rodas",
                5,
                4,
                Algorithm.Family.LINEARLY_IMPLICIT,
                file.tableau(5),
                new LinearStages.Coefficients(file.row("time"), file.rows("feedback")));
    }

    /** Applied Mathematics Letters 2 (1989) 321-325. */
    private static Algorithm bogackiShampine() {
        double[] weights = {2.0 / 9, 1.0 / 3, 4.0 / 9, 0};
        return Butcher.method(
                "bosh3",
                new double[][] {{}, {0.5}, {0, 0.75}, weights},
                weights,
                new double[] {7.0 / 24, 0.25, 1.0 / 3, 0.125},
                new double[] {0, 0.5, 0.75, 1});
    }
}
