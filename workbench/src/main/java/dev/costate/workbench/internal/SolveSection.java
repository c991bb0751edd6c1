package dev.costate.workbench.internal;

import dev.costate.formats.FormatException;
import dev.costate.formats.Node;
import dev.costate.ode.Method;
import dev.costate.ode.Model;
import dev.costate.ode.Saving;
import dev.costate.ode.Scenarios;
import dev.costate.ode.Simulation;
import dev.costate.ode.Solver;
import dev.costate.ode.Span;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** {@code [solve]}: the span, the solver and what to save. */
final class SolveSection {
    private static final List<String> KEYS =
            List.of("start", "stop", "method", "rtol", "atol", "step", "initial_step", "max_step", "max_steps", "max_seconds", "save_every", "save_at", "adjoint");
    private static final List<String> UNSUPPORTED_ADJOINTS =
            List.of("checkpointed", "discrete", "backsolve", "forward");

    private final Solver solver;
    private final Saving saving;
    private final @Nullable Span span;

    SolveSection(Node table, Scope scope) {
        table.allowOnly(KEYS);
        checkAdjoint(table.find("adjoint"));
        solver = solver(table, scope);
        Node saved = savingKey(table);
        saving = saved == null ? Saving.steps() : Keys.blaming(saved, () -> saving(saved, scope));

        double start = scope.number(table.find("start"), 0);
        Node stopKey = table.find("stop");
        double stop = scope.number(stopKey, start);
        span = stopKey == null ? null : Keys.blaming(stopKey, () -> Span.of(start, stop));
        if (span != null && saved != null) {
            Keys.blaming(saved, () -> saving.times(start, stop));
        }
    }

    Simulation simulation(Model model, Scenarios scenarios, Path file) {
        if (span == null) {
            throw new FormatException(file.toString(), "solve.stop is missing; give the time at which runs end");
        }
        return Simulation.of(model).over(scenarios, span).solver(solver).saving(saving);
    }

    private static void checkAdjoint(@Nullable Node adjoint) {
        if (adjoint != null) {
            if (UNSUPPORTED_ADJOINTS.contains(adjoint.asText())) {
                throw Keys.error(
                        adjoint, "'" + adjoint.asText() + "' is not supported by this release; use 'interpolating'");
            }
            adjoint.asChoice(List.of("interpolating"));
        }
    }

    private static Solver solver(Node table, Scope scope) {
        Node method = table.find("method");
        Solver solver =
                Solver.of(method == null ? Method.tsit5() : Keys.blaming(method, () -> Method.named(method.asText())));
        for (String key : KEYS) {
            Node value = table.find(key);
            if (value != null) {
                Solver before = solver;
                solver = Keys.blaming(value, () -> with(before, key, value, scope));
            }
        }
        if (method != null && !solver.method().isAdaptive() && solver.fixedStep() == 0) {
throw Keys.error(method, method.asText() + " takes fixed steps, so it needs solve.step");
}
return solver; }

private static Solver with(Solver solver, String key, Node value, Scope scope) {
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

    /** An override cannot remove a key, so one of these two displaces the file's other. */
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
