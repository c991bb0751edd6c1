package dev.costate.autodiff;

import dev.costate.autodiff.internal.formula.FormulaParser;
import dev.costate.autodiff.internal.formula.Postfix;
import dev.costate.autodiff.internal.formula.Vocabulary;
import dev.costate.common.Suggestions;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * A formula in Python's notation, parsed and never executed. The manual's page on model files lists the operators and
 * functions.
 */
public final class Formula {
    private final String text;
    private final List<Postfix> program;

    private Formula(String text, Map<String, Lookup> tables) {
        this.text = text;
        this.program = FormulaParser.parse(text, tables);
    }

    /**
     * Checks the syntax and the function calls, but not yet the names.
     *
     * @throws FormulaException if the text is not a formula
     */
    public static Formula parse(String text) {
        return parse(text, Map.of());
    }

    /**
     * Checks the syntax and the function calls, but not yet the names.
     *
     * @param tables tables that can be called like functions, each of which hides any function of the same name
     * @throws FormulaException if the text is not a formula
     */
    public static Formula parse(String text, Map<String, Lookup> tables) {
        return new Formula(text, tables);
    }

    /** The names that the formula reads, in order of first use. Functions are not among them. */
    public Set<String> names() {
        Set<String> names = new LinkedHashSet<>();
        for (Postfix step : program) {
            if (step instanceof Postfix.Name name) {
                names.add(name.text());
            }
        }
        return Collections.unmodifiableSet(names);
    }

    /**
     * The expression in which each name stands for its value in {@code scope}. The names {@code pi} and {@code deg} are
     * known unless the scope hides them.
     *
     * @throws FormulaException if a name is unknown
     */
    public Expr bind(Map<String, ? extends Expr> scope) {
        List<Expr> stack = new ArrayList<>();
        for (Postfix step : program) {
            if (step instanceof Postfix.Name name) {
                stack.add(lookUp(name, scope));
            } else if (step instanceof Postfix.Apply apply) {
                List<Expr> arguments = stack.subList(stack.size() - apply.arguments(), stack.size());
                List<Expr> taken = List.copyOf(arguments);
                arguments.clear();
                stack.add(apply.function().apply(taken));
            }
        }
        return stack.get(0);
    }

    private Expr lookUp(Postfix.Name name, Map<String, ? extends Expr> scope) {
        Expr value = scope.get(name.text());
        if (value == null) {
            value = Vocabulary.CONSTANTS.get(name.text());
        }
        if (value != null) {
            return value;
        }
        if (Vocabulary.FUNCTIONS.containsKey(name.text())) {
            throw new FormulaException(
                    "'" + name.text() + "' is a function: call it as " + name.text() + "(...)", text, name.position());
        }
        List<String> known = new ArrayList<>(scope.keySet());
        known.addAll(Vocabulary.CONSTANTS.keySet());
        throw new FormulaException(Suggestions.unknown("name", name.text(), known), text, name.position());
    }

    @Override
    public String toString() {
        return text;
    }
}
