package dev.costate.workbench.internal;

import dev.costate.autodiff.Evaluator;
import dev.costate.autodiff.Expr;
import dev.costate.autodiff.Formula;
import dev.costate.autodiff.FormulaException;
import dev.costate.autodiff.Functions;
import dev.costate.autodiff.Lookup;
import dev.costate.formats.Node;
import dev.costate.formats.Spelling;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** A model file's names: where each is declared, what it stands for, and which formulas may use it. */
final class Scope {
    static final String TIME = "t";

    /** Holds a name's place until it is defined, so that a misspelling is compared with every name. */
    private static final Expr UNDEFINED = Functions.variable("undefined");

    private final Map<String, NameKind> kinds = new HashMap<>(Map.of(TIME, NameKind.TIME));
    private final Map<String, Node> places = new HashMap<>();
    private final Map<String, Expr> values = new LinkedHashMap<>();
    private final Map<String, Lookup> tables = new HashMap<>();
    private final Set<String> used = new LinkedHashSet<>();

    /** For each signal, the most variable name that it depends on, or "" if it needs only constants. */
    private final Map<String, String> sources = new HashMap<>();

    /** Whether a formula can refer to this name. */
    static boolean isName(String name) {
        try {
            return Formula.parse(name).names().contains(name);
        } catch (FormulaException notAName) {
            return false;
        }
    }

    void declare(String name, NameKind kind, Node place) {
        if (name.equals(TIME)) {
            throw Keys.error(place, "'t' is the time, so it cannot name " + kind.description());
        }
        if (!isName(name)) {
            throw Keys.error(
                    place,
                    "formulas cannot use the name '" + name + "'; a name is letters, digits and '_', does not start"
                            + " with a digit, and is none of 'and', 'or' and 'not'");
        }
        Node earlier = places.putIfAbsent(name, place);
        if (earlier != null) {
            throw Keys.error(
                    place,
                    "'" + name + "' is declared twice: here as " + kind.description() + ", and as "
                            + kind(name).description() + " (" + earlier.path() + " at " + earlier.place() + ")");
        }
        kinds.put(name, kind);
        values.put(name, UNDEFINED);
    }

    /** Tables are called like functions, so their names are apart from the others. */
    void declareTable(String name, Node place, Lookup table) {
        if (!isName(name)) {
            throw Keys.error(place, "formulas cannot call a table named '" + name + "'");
        }
        tables.put(name, table);
    }

    /** The state that a key names. */
    Expr state(String name, Node place) {
        if (kinds.get(name) != NameKind.STATE) {
            List<String> states = values.keySet().stream()
                    .filter(other -> kinds.get(other) == NameKind.STATE)
                    .toList();
            String detail = kinds.containsKey(name)
                    ? ", but is " + kind(name).description()
                    : "; " + Spelling.hint(name, states);
            throw Keys.error(place, "'" + name + "' must be a state" + detail);
        }
        return Objects.requireNonNull(values.get(name));
    }

    void define(String name, Expr value) {
        values.put(name, value);
    }

    SourceFormula parse(Node node) {
        var formula = new SourceFormula(node, tables);
        used.addAll(formula.names());
        return formula;
    }

    /** The names that the formulas parsed so far use, and that nothing declares. */
    Set<String> undeclared() {
        Set<String> names = new LinkedHashSet<>(used);
        names.removeAll(kinds.keySet());
        return names;
    }

    boolean isUsed(String name) {
        return used.contains(name);
    }

    /** Records what a signal is computed from. The signals among the names must have been recorded already. */
    void recordSources(String signal, Collection<String> names) {
        String source = "";
        for (String name : names) {
            if (kind(source(name)).variesMoreThan(kind(source))) {
                source = source(name);
            }
        }
        sources.put(signal, source);
    }

    boolean dependsOnState(String name) {
        return kind(source(name)) == NameKind.STATE;
    }

    /** Whether a name has one value for a whole run, in every scenario. */
    boolean isFixed(String name) {
        return kind(name) == NameKind.CONSTANT || kind(name) == NameKind.PARAMETER;
    }

    /** Binds a formula with some of its names replaced. */
    Expr bind(SourceFormula formula, Map<String, Expr> replacements) {
        Map<String, Expr> all = new HashMap<>(values);
        all.putAll(replacements);
        return formula.bind(all);
    }

    Expr bind(SourceFormula formula) {
        return formula.bind(values);
    }

    /** Binds a formula that may depend, directly or through signals, on nothing more variable than {@code limit}. */
    Expr bind(SourceFormula formula, NameKind limit, String allowed) {
        for (String name : formula.names()) {
            String source = limit == NameKind.CONSTANT ? name : source(name);
            if (kind(source).variesMoreThan(limit)) {
                String through = source.equals(name) ? "" : "', which depends on '" + source;
                Node node = formula.node();
                throw node.error(node.path() + " may use only " + allowed + ", but uses '" + name + through + "', "
                        + kind(source).description());
            }
        }
        return bind(formula);
    }

    /** A finite number, or a formula of constants. */
    double number(Node setting) {
        if (setting.isNumber()) {
            return setting.asDouble();
        }
        return finite(setting, bind(new SourceFormula(setting, tables), NameKind.CONSTANT, "constants"));
    }

    double number(@Nullable Node setting, double absent) {
        return setting == null ? absent : number(setting);
    }

    double[] numbers(List<Node> settings) {
        double[] numbers = new double[settings.size()];
        for (int i = 0; i < numbers.length; i++) {
            numbers[i] = number(settings.get(i));
        }
        return numbers;
    }

    /** A whole number within the bounds, both included, or a formula of constants that gives one. */
    long whole(Node setting, long lowest, long highest) {
        if (!setting.isNumber() && number(setting) % 1 != 0) {
            throw setting.mustBe("a whole number");
        }
        long value = setting.isNumber() ? setting.asLong() : (long) number(setting);
        if (value < lowest || value > highest) {
            throw setting.mustBe(value < lowest ? "at least " + lowest : "at most " + highest);
        }
        return value;
    }

    int count(Node setting, int lowest) {
        return (int) whole(setting, lowest, Integer.MAX_VALUE);
    }

    static double finite(Node place, Expr constant) {
        double value = Evaluator.valueOf(constant);
        if (!Double.isFinite(value)) {
            throw place.error(place.path() + " must be a finite number, but its formula gives " + value);
        }
        return value;
    }

    private String source(String name) {
        return sources.getOrDefault(name, name);
    }

    /** An undeclared name is pi, deg or a mistake, which binding reports. */
    private NameKind kind(String name) {
        return kinds.getOrDefault(name, NameKind.CONSTANT);
    }
}
