package dev.costate.physics.internal;

import static dev.costate.autodiff.Functions.constant;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.Formula;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** Named expressions, so that long equations can be written as text and read like the papers that they come from. */
public final class Symbols {
    private static final Map<String, Formula> PARSED = new ConcurrentHashMap<>();

    private final Map<String, Expr> scope = new HashMap<>();

    public Symbols with(String name, Expr value) {
        scope.put(name, value);
        return this;
    }

    public Symbols with(String name, double value) {
        return with(name, constant(value));
    }

    /**
     * Adds definitions of the form {@code name = formula}, one to a line. A line that starts with a space continues the
     * one before.
     */
    public Symbols let(String definitions) {
        for (String definition : definitions.strip().split("\n(?! )", -1)) {
            int equals = definition.indexOf('=');
            with(definition.substring(0, equals).strip(), of(definition.substring(equals + 1)));
        }
        return this;
    }

    /** The formula is one of the library's own, and is parsed once. */
    public Expr of(String formula) {
        return PARSED.computeIfAbsent(formula, text -> Formula.parse(text.replace('\n', ' ')))
                .bind(scope);
    }
}
