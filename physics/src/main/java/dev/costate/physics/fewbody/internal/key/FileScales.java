package dev.costate.physics.fewbody.internal.key;

import static dev.costate.autodiff.Functions.constant;

import dev.costate.autodiff.Evaluator;
import dev.costate.autodiff.Expr;
import dev.costate.autodiff.Formula;
import dev.costate.autodiff.FormulaException;
import dev.costate.formats.FormatException;
import dev.costate.formats.Node;
import dev.costate.formats.Spelling;
import dev.costate.physics.fewbody.Units;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * The units of a system file: the standard ones, and those of its {@code [scales]}, which may use each other in any
 * order.
 */
public final class FileScales {
    private static final int DEEPEST = 200;

    public final Units units = Units.standard();

    private final Map<String, NamedValue> own = new LinkedHashMap<>();
    private final Map<String, Double> resolved = new HashMap<>();
    private final Set<String> pending = new LinkedHashSet<>();

    public FileScales(Node root) {
        Node section = root.find("scales");
        if (section == null) {
            return;
        }
        if (!section.isTable()) {
            throw section.error("scales must be a table");
        }
        section.asTable().forEach((key, entry) -> {
            if (own.put(QuantityKey.of(key).name(), new NamedValue(key, entry)) != null) {
                throw entry.error("the scale '" + QuantityKey.of(key).name() + "' is given twice");
            }
        });
    }

    /** A value in cgs. Text is a formula if its key has an underscore. */
    public double number(String key, Node entry) {
        String unit = QuantityKey.of(key).unit();
        double value;
        if (entry.isNumber()) {
            value = entry.asAnyDouble();
        } else if (entry.isText() && unit != null) {
            value = evaluate(entry.asText(), entry);
        } else {
            String advice = entry.isText() ? "; for a formula, end the key with an underscore or a unit" : "";
            throw entry.error(key + " must be a number" + advice);
        }
        return value * size(key, entry);
    }

    /** The size of a key's unit. */
    public double size(String key, Node place) {
        String unit = QuantityKey.of(key).unit();
        return unit == null || unit.isEmpty() ? 1 : scale(unit, place);
    }

    /** Refuses a standard unit of something else. A time that is given as a length, say, is a slip. */
    void requireDimension(String key, Node place, String dimension) {
        String unit = QuantityKey.of(key).unit();
        if (unit != null
                && !dimension.equals("other")
                && !own.containsKey(unit)
                && units.sizes().containsKey(unit)
                && !List.of(dimension, "number").contains(units.dimension(unit))) {
            throw place.error("in " + key + ", '" + unit + "' is not a unit of " + dimension);
        }
    }

    /** A scale that cannot be resolved is an error where it is used, even if it hides a standard unit. */
    private double scale(String name, Node user) {
        NamedValue definition = own.get(name);
        Double size = definition == null ? units.sizes().get(name) : resolved.get(name);
        if (size != null) {
            return size;
        }
        if (definition == null) {
            List<String> known = new ArrayList<>(own.keySet());
            known.addAll(units.sizes().keySet());
            throw user.error("unknown unit or scale '" + name + "'; " + Spelling.hint(name, known));
        }
        if (!pending.add(name)) {
            throw definition.value().error("the scales are circular: " + String.join(" -> ", pending) + " -> " + name);
        }
        if (pending.size() > DEEPEST) {
            throw definition.value().error("scales may refer to each other at most " + DEEPEST + " deep");
        }
        double value = number(definition.name(), definition.value());
        pending.remove(name);
        resolved.put(name, value);
        return value;
    }

    /** The formula may use NumPy's names, as in {@code np.arctan(2)}. */
    private double evaluate(String text, Node place) {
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
