package dev.costate.ode.internal.model;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.internal.ExprList;
import dev.costate.autodiff.internal.Node;
import dev.costate.autodiff.internal.Op;
import dev.costate.ode.Direction;
import dev.costate.ode.ModelException;
import java.io.Serializable;
import java.util.List;

/** What sets off a {@link Rule}. */
public sealed interface Cause extends Serializable {
    /** What to call a rule of this name in a message. */
    String describe(String name);

    /** A guard passes through zero. The list holds that one expression. */
    record Crossing(ExprList guard, Direction direction) implements Cause {
        /** A comparison rises as it becomes true. */
        public static Crossing of(Expr guard, Direction direction) {
            Node node = Node.of(guard);
            boolean compares = node.op() == Op.LESS || node.op() == Op.LESS_EQUAL;
            boolean logical = node.op() == Op.WHERE && isCondition(node);
            if (node.op() == Op.EQUAL) {
                return of(node.operand(0).minus(node.operand(1)), direction);
            }
            Expr signed = compares ? node.operand(1).minus(node.operand(0)) : logical ? node.minus(0.5) : guard;
            return new Crossing(new ExprList(List.of(signed)), direction);
        }

        private static boolean isCondition(Node node) {
            return switch (node.op()) {
                case LESS, LESS_EQUAL, EQUAL -> true;
                case WHERE -> isCondition(node.operand(1)) && isCondition(node.operand(2));
                default -> node.is(0) || node.is(1);
            };
        }

        @Override
        public String describe(String name) {
            return "event '" + name + "'";
        }
    }

    /** A clock, which first ticks an offset after the start. */
    record Periodic(double period, double offset) implements Cause {
        public Periodic {
            if (!(period > 0 && Double.isFinite(period))) {
                throw new ModelException("a clock's period must be a positive number, not " + period);
            }
            if (!(offset >= 0 && Double.isFinite(offset))) {
                throw new ModelException("a clock's offset must be zero or positive, not " + offset);
            }
        }

        @Override
        public String describe(String name) {
            return "the update every " + period;
        }
    }

    /**
     * Distinct times, in increasing order.
     *
     * @param observes whether it comes after all else at its instant, and so sees what an output there sees
     */
    record Listed(List<Double> times, boolean observes) implements Cause {
        public Listed {
            if (!times.stream().allMatch(Double::isFinite)) {
                throw new ModelException("an update's times must be finite, not " + times);
            }
            times = times.stream().map(time -> time + 0.0).distinct().sorted().toList();
        }

        @Override
        public String describe(String name) {
            return "the update at " + (times.size() == 1 ? times.get(0) : times.size() + " listed times");
        }
    }

    /** The end of every n-th accepted step. */
    record Steps(int count) implements Cause {
        public Steps {
            if (count < 1) {
                throw new ModelException("a step callback runs every 1 or more steps, not " + count);
            }
        }

        @Override
        public String describe(String name) {
            return count == 1 ? "the callback after every step" : "the callback every " + count + " steps";
        }
    }
}
