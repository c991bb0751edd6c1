package dev.costate.physics.fewbody.internal;

import static dev.costate.autodiff.Functions.constant;

import dev.costate.autodiff.Evaluator;
import dev.costate.autodiff.Expr;
import dev.costate.autodiff.Formula;
import dev.costate.autodiff.FormulaException;
import dev.costate.formats.FormatException;
import dev.costate.formats.Spelling;
import dev.costate.physics.fewbody.Units;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/** The units of a system file: the standard ones, and those of its {@code [scales]}, which may use each other in any order. */
public final class Scales {
    private static final int DEEPEST = 200;

    final Units units = Units.standard();

    private final Map<String, Map.Entry<String, Entry>> own = new LinkedHashMap<>();
    private final Map<String, Double> resolved = new HashMap<>();
    private final Set<String> pending = new LinkedHashSet<>();

    public Scales(Entry root) {
        Entry section = root.table().getOrDefault("scales", new Entry(Map.of(), root.place()));
        if (!section.isTable()) {
            throw section.error("scales must be a table");
        }
        section.table().forEach((key, entry) -> {
            if (own.put(Key.of(key).name(), Map.entry(key, entry)) != null) {
                throw entry.error("the scale '" + Key.of(key).name() + "' is given twice");
            }
        });
    }

    /** A value in cgs. Text is a formula if its key has an underscore. */
    public double number(String key, Entry entry) {
        String unit = Key.of(key).unit();
        double value;
        if (entry.value() instanceof Double number) {
            value = number;
        } else if (entry.value() instanceof String formula && unit != null) {
            value = evaluate(formula, entry);
        } else {
            throw entry.error(key + " must be a number"
                    + (entry.value() instanceof String
                            ? "; for a formula, end the key with an underscore or a unit"
                            : ""));
        }
        return value * size(key, entry);
    }

    /** The size of a key's unit. */
    public double size(String key, Entry place) {
        String unit = Key.of(key).unit();
        return unit == null || unit.isEmpty() ? 1 : scale(unit, place);
    }

    /** Refuses a standard unit of something else. A time that is given as a length, say, is a slip. */
    void requireDimension(String key, Entry place, String dimension) {
        String unit = Key.of(key).unit();
        if (unit != null
                && !dimension.equals("other")
                && !own.containsKey(unit)
                && units.sizes().containsKey(unit)
                && !List.of(dimension, "number").contains(units.dimension(unit))) {
            throw place.error("in " + key + ", '" + unit + "' is not a unit of " + dimension);
        }
    }

    /** A scale that cannot be resolved is an error where it is used, even if it hides a standard unit. */
    private double scale(String name, Entry user) {
        Map.Entry<String, Entry> definition = own.get(name);
        Double size = definition == null ? units.sizes().get(name) : resolved.get(name);
        if (size != null) {
            return size;
        }
        if (definition == null) {
            throw user.error("unknown unit or scale '" + name + "'; "
                    + Spelling.hint(
                            name,
                            Stream.concat(own.keySet().stream(), units.sizes().keySet().stream())
                                    .toList()));
        }
        if (!pending.add(name) || pending.size() > DEEPEST) {
            throw definition
                    .getValue()
                    .error(
                            pending.size() > DEEPEST
                                    ? "scales may refer to each other at most " + DEEPEST + " deep"
                                    : "the scales are circular: " + String.join(" -> ", pending) + " -> " + name);
        }
        double value = number(definition.getKey(), definition.getValue());
        pending.remove(name);
        resolved.put(name, value);
        return value;
    }

    private double evaluate(String text, Entry place) {
        try {
            Formula formula = Formula.parse(
                    text.replaceAll("\\b(np|numpy|math)\\.", "").replaceAll("\\barc(sin|cos|tan|tan2)\\(", "a$1("));
            Map<String, Expr> scope = new HashMap<>();
            formula.names().forEach(name -> scope.put(name, constant(scale(name, place))));
            return Evaluator.valueOf(formula.bind(scope));
        } catch (FormulaException mistake) {
            FormatException placed = place.error(String.valueOf(mistake.getMessage()));
            placed.initCause(mistake);
            throw placed;
        }
    }
}
