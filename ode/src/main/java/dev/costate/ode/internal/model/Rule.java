package dev.costate.ode.internal.model;

import static dev.costate.autodiff.Functions.constant;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.internal.ExprList;
import dev.costate.autodiff.internal.ExprNode;
import dev.costate.ode.Action;
import dev.costate.ode.Trigger;
import java.io.Serializable;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * A finished {@link Trigger}.
 *
 * @param results the stop condition, and then the new value of each target
 */
public record Rule(String name, Cause cause, List<Expr> targets, ExprList results, List<Action> actions)
        implements Serializable {
    /** A rule that changes nothing and never fires by itself, from which {@link #with} builds others. */
    public static final Rule NOTHING =
            new Rule("", new Cause.Listed(List.of(), false), List.of(), new ExprList(List.of(constant(0))), List.of());

    public List<Expr> values() {
        return results.subList(1, results.size());
    }

    /** The same rule, which also gives these variables new values. */
    public Rule with(Map<Expr, Expr> changes) {
        return new Rule(
                name,
                cause,
                Stream.concat(targets.stream(), changes.keySet().stream()).toList(),
                new ExprList(Stream.concat(results.stream(), changes.values().stream())
                        .toList()),
                actions);
    }

    public String description() {
        return cause.describe(name);
    }

    /** Whether it can change anything. An event that cannot is only noted, and leaves the steps alone. */
    public boolean hasEffect() {
        return !targets.isEmpty()
                || !actions.isEmpty()
                || !ExprNode.of(results.get(0)).is(0);
    }

    /** Whether it ends the run whatever the states are. */
    public boolean alwaysStops() {
        return ExprNode.of(results.get(0)).is(1);
    }

    /** All the states after the change, in terms of those before it. */
    public List<Expr> map(List<Expr> states) {
        Map<Expr, Expr> changes = new HashMap<>();
        for (int i = 0; i < targets.size(); i++) {
            changes.put(targets.get(i), results.get(1 + i));
        }
        return states.stream().map(state -> changes.getOrDefault(state, state)).toList();
    }
}
