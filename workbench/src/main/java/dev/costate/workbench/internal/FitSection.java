package dev.costate.workbench.internal;

import dev.costate.formats.Node;
import dev.costate.ode.Model;
import dev.costate.training.Fit;
import dev.costate.training.RobustLoss;
import java.util.Map;

/** {@code [fit]}: the loss, the weights, and the starts and segments of the search. */
final class FitSection {
    private final Node table;
    private final Scope scope;

    FitSection(Node table, Scope scope, Model model) {
        this.table = table;
        this.scope = scope;
        table.allowOnly("loss", "loss_scale", "weights", "unknown_initial", "starts", "segments", "iterations", "l2");
        configure(Fit.of(model));
    }

    Fit configure(Fit plain) {
        Node scale = table.find("loss_scale");
        Fit fit = Keys.blaming(
                scale == null ? table : scale,
                () -> plain.loss(Keys.choice(table.find("loss"), RobustLoss.SQUARES), scope.number(scale, 1)));
        for (Map.Entry<String, Node> weight :
                Keys.table(table, "weights").asTable().entrySet()) {
            Fit before = fit;
            fit = Keys.blaming(
                    weight.getValue(), () -> before.weight(weight.getKey(), scope.number(weight.getValue())));
        }
        return Keys.applyEach(table, fit, (before, key, value) -> switch (key) {
            case "unknown_initial" ->
                before.unknownInitialStates(
                        Keys.elements(value).stream().map(Node::asText).toArray(String[]::new));
            case "starts" -> before.starts(scope.count(value, 1));
            case "segments" -> before.segments(scope.count(value, 1));
            case "iterations" -> before.iterations(scope.count(value, 0));
            case "l2" -> before.l2(scope.number(value));
            default -> before;
        });
    }
}
