package dev.costate.workbench.internal;

import dev.costate.formats.Node;
import dev.costate.formats.Spelling;
import dev.costate.ode.ModelBuilder;
import dev.costate.ode.Scenarios;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * {@code [scenarios]}: a run for each combination of the keys' values, with the last key varying fastest.
 * {@code [validation]} has the same form.
 */
final class ScenarioSection {
    private static final String FILE = "file";
    private static final List<String> DRAW_SETTINGS = List.of("count", "seed");

    private final Scope scope;
    private final Node table;
    private final @Nullable Scenarios rows;

    /** It must be the last section to be constructed: a table's columns are matched with the names left undeclared. */
    ScenarioSection(Node table, DataFiles files, Scope scope) {
        this.scope = scope;
        this.table = table;
        table.asTable().forEach((key, value) -> {
            if (isDraw(key, value)) {
                distributions(value)
                        .forEach((name, distribution) -> scope.declare(name, NameKind.SCENARIO, distribution));
            } else if (!key.equals(FILE)) {
                scope.declare(key, NameKind.SCENARIO, value);
            }
        });
        Node file = table.find(FILE);
        rows = file == null ? null : ScenarioTable.read(file, files, scope);
    }

    Scenarios define(ModelBuilder builder) {
        Scenarios all = product(table, 0, file -> Objects.requireNonNull(rows));
        for (String name : all.names()) {
            scope.define(name, builder.scenario(name));
        }
        return all;
    }

    /**
     * The scenarios of {@code [validation]}. A name that it leaves out takes each of the values that it has in the
     * training scenarios. Its random draws have another seed by default.
     */
    Scenarios validation(Node own, Scenarios training, DataFiles files) {
        Scenarios given = product(own, 1, file -> ScenarioTable.columns(file, files, training.names()));
        for (String name : given.names()) {
            if (!training.names().contains(name)) {
                throw Keys.error(
                        own, "there is no scenario value '" + name + "'; " + Spelling.hint(name, training.names()));
            }
        }
        List<String> rest = training.names().stream()
                .filter(name -> !given.names().contains(name))
                .toList();
        double[][] combinations = distinctCombinations(training, rest);
        return Keys.blaming(own, () -> given.times(Scenarios.table(rest, combinations)));
    }

    /** Each combination of these names' values that some scenario has, once. */
    private static double[][] distinctCombinations(Scenarios scenarios, List<String> names) {
        Set<List<Double>> seen = new HashSet<>();
        List<double[]> combinations = new ArrayList<>();
        for (int run = 0; run < scenarios.size(); run++) {
            double[] values = new double[names.size()];
            for (int column = 0; column < values.length; column++) {
                values[column] = scenarios.value(run, names.get(column));
            }
            if (seen.add(Arrays.stream(values).boxed().toList())) {
                combinations.add(values);
            }
        }
        return combinations.toArray(new double[0][]);
    }

    private Scenarios product(Node factors, long defaultSeed, Function<Node, Scenarios> fromFile) {
        return Keys.applyEach(
                factors,
                Scenarios.single(),
                (slower, key, value) -> slower.times(factor(key, value, defaultSeed, fromFile)));
    }

    /** The scenarios that one key gives: the rows of a file, random draws, or the values of one name. */
    private Scenarios factor(String key, Node value, long defaultSeed, Function<Node, Scenarios> fromFile) {
        if (key.equals(FILE)) {
            return fromFile.apply(value);
        }
        return isDraw(key, value) ? drawn(value, defaultSeed) : values(key, value);
    }

    private static boolean isDraw(String key, Node value) {
        return key.equals("random") && value.isTable() && value.find("from") == null;
    }

    private static Map<String, Node> distributions(Node draw) {
        Map<String, Node> distributions = new LinkedHashMap<>(draw.asTable());
        distributions.keySet().removeAll(DRAW_SETTINGS);
        return distributions;
    }

    private Scenarios drawn(Node draw, long defaultSeed) {
        Node seedKey = draw.find("seed");
        long seed = seedKey == null ? defaultSeed : scope.whole(seedKey, Long.MIN_VALUE, Long.MAX_VALUE);
        return Keys.applyEach(draw, Scenarios.runs(scope.count(draw.get("count"), 1)), (before, name, distribution) -> {
            if (DRAW_SETTINGS.contains(name)) {
                return before;
            }
            if (distribution.find("mean") != null || distribution.find("deviation") != null) {
                distribution.allowOnly("mean", "deviation");
                return before.normal(
                        name,
                        scope.number(distribution.get("mean")),
                        scope.number(distribution.get("deviation")),
                        seed);
            }
            distribution.allowOnly("from", "to", "mean", "deviation");
            return before.uniform(
                    name, scope.number(distribution.get("from")), scope.number(distribution.get("to")), seed);
        });
    }

    private Scenarios values(String name, Node node) {
        if (node.isTable()) {
            node.allowOnly("from", "to", "count");
            return Scenarios.grid(
                    name,
                    scope.number(node.get("from")),
                    scope.number(node.get("to")),
                    scope.count(node.get("count"), 1));
        }
        return Scenarios.of(name, scope.numbers(Keys.atLeastOne(node)));
    }
}
