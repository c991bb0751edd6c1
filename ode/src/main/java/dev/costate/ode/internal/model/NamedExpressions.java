package dev.costate.ode.internal.model;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.internal.ExprList;
import java.io.Serializable;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Expressions with their names, in order of declaration. */
public record NamedExpressions(List<String> names, List<Expr> values) implements Serializable {
    public NamedExpressions(Map<String, Expr> byName) {
        this(List.copyOf(byName.keySet()), new ExprList(byName.values()));
    }

    public int size() {
        return names.size();
    }

    public Map<String, Expr> toMap() {
        Map<String, Expr> byName = new LinkedHashMap<>();
        for (int i = 0; i < size(); i++) {
            byName.put(names.get(i), values.get(i));
        }
        return byName;
    }
}
