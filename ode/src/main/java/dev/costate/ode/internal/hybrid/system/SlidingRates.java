package dev.costate.ode.internal.hybrid.system;

import static dev.costate.autodiff.Functions.constant;
import static dev.costate.autodiff.Functions.variable;
import static dev.costate.autodiff.Functions.where;

import dev.costate.autodiff.Derivatives;
import dev.costate.autodiff.Expr;
import dev.costate.autodiff.internal.ExprNode;
import dev.costate.ode.internal.model.Definition;
import java.util.ArrayList;
import java.util.List;

/**
 * The rates of a system whose states may slide along switches (Filippov, Differential Equations with Discontinuous
 * Righthand Sides, 1988).
 *
 * <p>While a state slides, the switch's mode is that of its lower side, and the rates take on the share of the
 * difference to the upper side that keeps the switch's argument still. Several switches that slide at once give a
 * linear system for their shares. The motion ends where a share leaves the range from 0 to 1.
 */
final class SlidingRates {
    /** For each switch, a variable that is 1 while the state slides along it, and else 0. */
    final List<Expr> flags = new ArrayList<>();

    /** For each switch, the share of its upper side, which is 0 unless the state slides along it. */
    final List<Expr> shares;

    final List<Expr> rates;

    /**
     * Builds the rates. Each list of rates begins with those of the model's states.
     *
     * @param arguments the argument of each switch that can slide
     * @param below the rates with every switch at its mode
     * @param above for each switch, the rates if it alone were across its upper edge
     */
    SlidingRates(Definition model, List<Expr> arguments, List<Expr> below, List<List<Expr>> above) {
        List<List<Expr>> changes = new ArrayList<>();
        for (List<Expr> upper : above) {
            Expr flag = variable("sliding");
            flags.add(flag);
            changes.add(changesWhileSliding(flag, below, upper));
        }
        shares = sharesThatHold(model, arguments, below, changes);

        rates = new ArrayList<>(below);
        for (int i = 0; i < flags.size(); i++) {
            for (int row = 0; row < rates.size(); row++) {
                Expr change = shares.get(i).times(changes.get(i).get(row));
                rates.set(row, rates.get(row).plus(change));
            }
        }
    }

    /** By row, how the rate differs above a switch. It is zero unless the flag is set. */
    private static List<Expr> changesWhileSliding(Expr flag, List<Expr> below, List<Expr> above) {
        List<Expr> changes = new ArrayList<>();
        for (int row = 0; row < below.size(); row++) {
            if (above.get(row).equals(below.get(row))) {
                changes.add(constant(0));
            } else {
                changes.add(where(flag, above.get(row).minus(below.get(row)), constant(0)));
            }
        }
        return changes;
    }

    /**
     * Solves for the shares with which the responses of each sliding argument cancel its drift. A switch that does not
     * slide has a row of the identity and a target of zero, so one linear system serves whichever of them slide.
     */
    private List<Expr> sharesThatHold(
            Definition model, List<Expr> arguments, List<Expr> below, List<List<Expr>> changes) {
        List<Expr> drifts = slopes(model, arguments, below, 1);
        Expr[][] matrix = new Expr[flags.size()][flags.size()];
        Expr[] targets = new Expr[flags.size()];
        for (int column = 0; column < flags.size(); column++) {
            List<Expr> responses = slopes(model, arguments, changes.get(column), 0);
            for (int row = 0; row < flags.size(); row++) {
                if (row != column && ExprNode.of(responses.get(row)).is(0)) {
                    matrix[row][column] = constant(0);
                } else {
                    matrix[row][column] = where(flags.get(row), responses.get(row), constant(row == column ? 1 : 0));
                }
            }
            targets[column] = where(flags.get(column), drifts.get(column).negate(), constant(0));
        }
        return solve(matrix, targets);
    }

    /** How fast the arguments change when the states move at these velocities, and time at this pace. */
    private static List<Expr> slopes(Definition model, List<Expr> arguments, List<Expr> velocities, double pace) {
        List<Expr> variables = new ArrayList<>(model.states());
        List<Expr> tangents = new ArrayList<>(velocities.subList(0, variables.size()));
        variables.add(model.time());
        tangents.add(constant(pace));
        return Derivatives.forward(arguments, variables, tangents);
    }

    /**
     * Gaussian elimination that passes over zeros. Each switch pushes its own argument back, so the diagonal serves as
     * pivots.
     */
    private static List<Expr> solve(Expr[][] matrix, Expr[] targets) {
        int size = targets.length;
        for (int pivot = 0; pivot < size; pivot++) {
            for (int row = pivot + 1; row < size; row++) {
                Expr factor = quotient(matrix[row][pivot], matrix[pivot][pivot]);
                for (int column = pivot + 1; column < size; column++) {
                    matrix[row][column] = matrix[row][column].minus(factor.times(matrix[pivot][column]));
                }
                targets[row] = targets[row].minus(factor.times(targets[pivot]));
            }
        }
        for (int row = size - 1; row >= 0; row--) {
            for (int column = row + 1; column < size; column++) {
                targets[row] = targets[row].minus(matrix[row][column].times(targets[column]));
            }
            targets[row] = quotient(targets[row], matrix[row][row]);
        }
        return List.of(targets);
    }

    /** A quotient in which 0/0 is 0: a switch that has no effect needs no share, if nothing pushes against it. */
    private static Expr quotient(Expr dividend, Expr divisor) {
        if (ExprNode.of(dividend).is(0)) {
            return dividend;
        }
        return where(dividend.or(divisor), dividend.over(divisor), constant(0));
    }
}
