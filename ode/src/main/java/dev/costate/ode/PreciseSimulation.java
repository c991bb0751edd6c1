package dev.costate.ode;

import dev.costate.autodiff.Evaluator;
import dev.costate.autodiff.Expr;
import dev.costate.autodiff.internal.ExprList;
import dev.costate.autodiff.internal.ExprNode;
import dev.costate.autodiff.internal.Graph;
import dev.costate.autodiff.internal.Switches;
import dev.costate.ode.internal.model.Cause;
import dev.costate.ode.internal.model.Definition;
import dev.costate.ode.internal.model.NamedExpressions;
import dev.costate.ode.internal.model.Rule;
import dev.costate.ode.internal.model.StateKind;
import dev.costate.ode.internal.precise.TaylorRun;
import dev.costate.ode.internal.solve.WorkerPool;
import java.io.Serializable;
import java.util.List;

/**
 * A simulation in more than double precision, by Taylor series that use all the digits, so the solver's method and
 * tolerances play no part. Numbers in formulas, {@code pi} and constants are exact. A double, such as a parameter,
 * stands for its decimal if that has up to 15 digits.
 */
public final class PreciseSimulation implements Serializable {
    private static final int DOUBLE_DOUBLE_BITS = 106;
    private static final int FEWEST_BITS = 64;
    private static final int MOST_BITS = 65_536;

    private final Simulation simulation;
    private final int bits;
    private final boolean isDoubleDouble;
    private final ExprList span;

    private PreciseSimulation(Simulation simulation, int bits, boolean isDoubleDouble, List<Expr> span) {
        this.simulation = simulation;
        this.bits = bits;
        this.isDoubleDouble = isDoubleDouble;
        this.span = new ExprList(span);
        requireSupported(Definition.of(simulation.model()));
    }

    /**
     * About 32 digits, in pairs of doubles. Choose it when that is enough: it is many times faster than {@link #bits}.
     */
    public static PreciseSimulation doubleDouble(Simulation simulation) {
        return new PreciseSimulation(simulation, DOUBLE_DOUBLE_BITS, true, List.of());
    }

    /** Binary floating point with 64 to 65,536 bits, of which a decimal digit takes 3.3. Choose it beyond 32 digits. */
    public static PreciseSimulation bits(Simulation simulation, int bits) {
        if (bits < FEWEST_BITS || bits > MOST_BITS) {
            throw new ModelException(
                    "extended precision has from " + FEWEST_BITS + " to " + MOST_BITS + " bits, not " + bits);
        }
        return new PreciseSimulation(simulation, bits, false, List.of());
    }

    /** Replaces the span by constant expressions, such as {@code PI.times(2)}, which no double holds. */
    public PreciseSimulation between(Expr start, Expr stop) {
        Definition.requireOnly(
                List.of(),
                new NamedExpressions(List.of("start", "stop"), List.of(start, stop)),
                "the span's",
                "but it may use only constants");
        // This refuses ends that no span may have.
        Span.of(Evaluator.valueOf(start), Evaluator.valueOf(stop));
        return new PreciseSimulation(simulation, bits, isDoubleDouble, List.of(start, stop));
    }

    /** Solves at the model's own parameters. */
    public List<PreciseRun> run() {
        return run(simulation.model().parameters());
    }

    /** Solves every scenario. A run that fails says so in its status. */
    public List<PreciseRun> run(Parameters parameters) {
        double[] values = Definition.of(simulation.model()).layout().valuesOf(parameters);
        PreciseRun[] runs = new PreciseRun[simulation.scenarios().size()];
        new WorkerPool<>(simulation.threads(), Object::new)
                .run(
                        0,
                        runs.length,
                        (unused, run) ->
                                runs[run] = new TaylorRun(simulation, run, values, bits, isDoubleDouble, span));
        return List.of(runs);
    }

    private static void requireSupported(Definition model) {
        if (Graph.order(model.rates()).stream().anyMatch(Switches::isUnlocated)) {
            throw new ModelException(
                    "extended precision cannot step over a switch; remove noevent(...) from the rates");
        }
        List<Expr> setDiscreteStates = model.rules().stream()
                .flatMap(rule -> rule.targets().stream())
                .filter(state -> model.kind(model.states().indexOf(state)) == StateKind.DISCRETE)
                .toList();
        for (Rule rule : model.rules()) {
            boolean guardJumps =
                    rule.cause() instanceof Cause.Crossing crossing && canJump(crossing, setDiscreteStates);
            if (guardJumps || !rule.actions().isEmpty() || rule.cause() instanceof Cause.Steps) {
                throw new ModelException("extended precision cannot run " + rule.description()
                        + ": it takes no Java code, no step callback and no guard that can jump");
            }
        }
    }

    /** Whether a guard holds a switch, or reads a discrete state that some rule sets. */
    private static boolean canJump(Cause.Crossing crossing, List<Expr> setDiscreteStates) {
        for (ExprNode node : Graph.order(crossing.guard())) {
            if (setDiscreteStates.contains(node) || Switches.isLocated(node) || Switches.isUnlocated(node)) {
                return true;
            }
        }
        return false;
    }
}
