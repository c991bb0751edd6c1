package dev.costate.workbench.internal;

import static dev.costate.autodiff.Functions.constant;

import dev.costate.adjoint.Adjoint;
import dev.costate.autodiff.Expr;
import dev.costate.formats.FormatException;
import dev.costate.formats.Node;
import dev.costate.ode.Method;
import dev.costate.ode.Model;
import dev.costate.ode.PreciseSimulation;
import dev.costate.ode.Saving;
import dev.costate.ode.Scenarios;
import dev.costate.ode.Simulation;
import dev.costate.ode.Solver;
import dev.costate.ode.Span;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** {@code [solve]}: the span, the solver, the precision, the gradient method and what to save. */
final class SolveSection {
    final double start;
    final Adjoint adjoint;

    private final Node table;
    private final Scope scope;
    private final Solver solver;
    private final Saving saving;
    private final @Nullable Span span;

    SolveSection(Node table, Scope scope, Model model, Scenarios scenarios) {
        this.table = table;
        this.scope = scope;
        table.allowOnly(
                "start",
                "stop",
                "method",
                "rtol",
                "atol",
                "tolerances",
                "step",
                "initial_step",
                "max_step",
                "max_steps",
                "max_seconds",
                "precision",
                "save_every",
                "save_at",
                "adjoint",
                "stored_steps");
        adjoint = adjoint();
        solver = solver();
        Node saved = savingKey(table);
        saving = saved == null ? Saving.steps() : Keys.blaming(saved, () -> saving(saved, scope));
        start = scope.number(table.find("start"), 0);
        Node stop = table.find("stop");
        span = stop == null ? null : Keys.blaming(stop, () -> spanUntil(stop, scenarios));
        if (span != null && saved != null) {
            Simulation checked = Simulation.of(model).over(scenarios, span).saving(saving);
            Keys.blaming(saved, checked::saveTimes);
        }
    }

    private Span spanUntil(Node stop, Scenarios scenarios) {
        return namesScenarioValue(stop, scenarios) ? Span.of(start, stop.asText()) : Span.of(start, scope.number(stop));
    }

    private static boolean namesScenarioValue(Node value, Scenarios scenarios) {
        return value.isText() && scenarios.names().contains(value.asText());
    }

    /** A simulation with the file's solver and saving, but without scenarios or a span. */
    Simulation template(Model model) {
        return Simulation.of(model).solver(solver).saving(saving);
    }

    Simulation simulation(Model model, Scenarios scenarios, Path file) {
        if (span == null) {
            throw new FormatException(file.toString(), "solve.stop is missing; give the time at which runs end");
        }
        return template(model).over(scenarios, span);
    }

    /** The simulation in the file's extended precision, or null if it has none. */
    @Nullable
    PreciseSimulation precise(Simulation simulation) {
        Node precision = precision();
        if (precision == null) {
            return null;
        }
        PreciseSimulation precise = Keys.blaming(
                precision,
                () -> precision.isText()
                        ? PreciseSimulation.doubleDouble(simulation)
                        : PreciseSimulation.bits(simulation, scope.count(precision, 1)));
        Node from = table.find("start");
        Node to = table.get("stop");
        if (namesScenarioValue(to, simulation.scenarios())) {
            return precise;
        }
        Expr exactStart = from == null ? constant(0) : scope.bind(scope.parse(from));
        return precise.between(exactStart, scope.bind(scope.parse(to)));
    }

    void requireDoubles() {
        Node precision = precision();
        if (precision != null) {
            throw Keys.error(precision, "gradients are computed in doubles; only simulation has extended precision");
        }
    }

    /** The key that asks for extended precision, or null if the file runs in doubles. */
    private @Nullable Node precision() {
        Node precision = table.find("precision");
        if (precision == null || !precision.isText()) {
            return precision;
        }
        return precision.asChoice(List.of("double", "double-double")).equals("double") ? null : precision;
    }

    private Adjoint adjoint() {
        Node name = table.find("adjoint");
        Node steps = table.find("stored_steps");
        Adjoint named = name == null ? Adjoint.interpolating() : Keys.blaming(name, () -> Adjoint.named(name.asText()));
        Adjoint bounded =
                steps == null ? named : Keys.blaming(steps, () -> Adjoint.checkpointed(scope.count(steps, 1)));
        return name == null || named.name().equals(bounded.name()) ? bounded : named;
    }

    private Solver solver() {
        Node method = table.find("method");
        Solver plain =
                Solver.of(method == null ? Method.tsit5() : Keys.blaming(method, () -> Method.named(method.asText())));
        Solver general = Keys.applyEach(table, plain, this::with);
        if (method != null && !general.method().isAdaptive() && general.fixedStep() == 0) {
            throw Keys.error(method, method.asText() + " takes fixed steps, so it needs solve.step");
        }
        return Keys.applyEach(Keys.table(table, "tolerances"), general, (before, state, own) -> {
            scope.state(state, own);
            own.allowOnly("rtol", "atol");
            return before.tolerances(
                    state,
                    scope.number(own.find("rtol"), general.rtol()),
                    scope.number(own.find("atol"), general.atol()));
        });
    }

    private Solver with(Solver solver, String key, Node value) {
        return switch (key) {
            case "rtol" -> solver.tolerances(scope.number(value), solver.atol());
            case "atol" -> solver.tolerances(solver.rtol(), scope.number(value));
            case "step" -> solver.fixedStep(scope.number(value));
            case "initial_step" -> solver.initialStep(scope.number(value));
            case "max_step" -> solver.maxStep(scope.number(value));
            case "max_seconds" -> solver.wallTime(Duration.ofNanos(Math.round(1e9 * scope.number(value))));
            case "max_steps" -> solver.maxSteps(scope.whole(value, 1, Long.MAX_VALUE));
            default -> solver;
        };
    }

    /** An override cannot remove a key, so one that sets save_every or save_at displaces the other in the file. */
    private static @Nullable Node savingKey(Node table) {
        Node every = table.find("save_every");
        Node at = table.find("save_at");
        if (every == null || at == null) {
            return every == null ? at : every;
        }
        if (Keys.isOverride(every) == Keys.isOverride(at)) {
            throw Keys.error(at, "give either this or solve.save_every (" + every.place() + "), not both");
        }
        return Keys.isOverride(at) ? at : every;
    }

    private static Saving saving(Node key, Scope scope) {
        return key.path().endsWith("save_at")
                ? Saving.at(scope.numbers(Keys.atLeastOne(key)))
                : Saving.every(scope.number(key));
    }
}
