package dev.costate.ode.internal.hybrid.system;

import static dev.costate.autodiff.Functions.constant;

import dev.costate.autodiff.Derivatives;
import dev.costate.autodiff.Expr;
import dev.costate.autodiff.internal.ExprNode;
import dev.costate.autodiff.internal.Graph;
import dev.costate.autodiff.internal.Switches;
import dev.costate.ode.Direction;
import dev.costate.ode.internal.model.Cause;
import dev.costate.ode.internal.model.Definition;
import dev.costate.ode.internal.model.Rule;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What it means for an event when its guard starts at zero or past it. An event at a set time fires if that is the
 * start, as a clock does. Any other fires only once its guard has come from the other side, which is worth a warning
 * where the user may expect otherwise.
 *
 * <p>A side is the sign of the guard, and a heading the sign of its change as the run goes on.
 */
public final class GuardAtStart {
    private final Rule rule;
    private final Cause.Crossing cause;
    private final boolean readsParameter;

    private final List<Expr> slopeOfSetTime;

    /** Analyses the guard of the event that has this root function. */
    public GuardAtStart(SmoothSystem system, int function) {
        Definition model = system.model;
        rule = system.eventRule(function);
        cause = system.eventCause(function);
        List<ExprNode> read = Graph.variables(cause.guard());
        readsParameter = !Collections.disjoint(read, model.layout().variables());
        slopeOfSetTime = Collections.disjoint(read, model.states()) ? slopeIfLinear(model.time()) : List.of();
    }

    private List<Expr> slopeIfLinear(Expr time) {
        List<ExprNode> order = Graph.order(cause.guard());
        List<Expr> slope = Derivatives.forward(cause.guard(), List.of(time), List.of(constant(1)));
        boolean isLinear = !Graph.variables(slope).contains(ExprNode.of(time))
                && Graph.dependents(order, List.of(time)).stream().noneMatch(Switches::jumps);
        return isLinear ? slope : List.of();
    }

    /** The guard's slope if it is linear in time and reads no state, so that the event has a set time; else empty. */
    public List<Expr> slopeOfSetTime() {
        return slopeOfSetTime;
    }

    /** Whether the event fires at the start, if its guard is at zero there. */
    public boolean firesFromZero(double heading) {
        return !slopeOfSetTime.isEmpty() && heading != 0 && cause.firesToward(heading);
    }

    /** The warning for an event that does not fire at the start, or null. */
    @Nullable
    String warning(double side, double heading) {
        if (side == 0) {
            return warningAtZero(heading);
        }
        if (cause.isCondition() && side > 0 && cause.firesToward(side)) {
            return "the condition of " + rule.description()
                    + " is already true at the start, and the event fires only where the condition changes";
        }
        if (side == heading && firesFromZero(heading)) {
            return "the time of " + rule.description() + " lies before the start, so it never fires";
        }
        return null;
    }

    private @Nullable String warningAtZero(double heading) {
        // A plain guard such as the height of a ball that is thrown from the floor is not expected to fire.
        boolean expectedToFire = cause.isCondition() ? heading > 0 : (Math.abs(heading) == 1 && readsParameter);
        if (expectedToFire && cause.firesToward(heading)) {
            return "the guard of " + rule.description()
                    + " starts exactly at zero, so the event does not fire as the guard moves off";
        }
        return null;
    }

    /**
     * The warning that stands if the event never fires, or null. It waits for that, because a run may well start beyond
     * a section that is to stop it next time round.
     */
    @Nullable
    String warningUnlessFired(double side) {
        boolean isPast = Math.abs(side) == 1 && cause.direction() != Direction.BOTH && cause.firesToward(side);
        return isPast && rule.alwaysStops()
                ? rule.description() + " never stopped the run, because its guard was already past zero at the start"
                : null;
    }
}
