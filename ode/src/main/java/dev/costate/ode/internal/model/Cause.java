package dev.costate.ode.internal.model;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.internal.ExprList;
import dev.costate.autodiff.internal.ExprNode;
import dev.costate.autodiff.internal.Op;
import dev.costate.ode.Direction;
import dev.costate.ode.ModelException;
import java.io.Serializable;
import java.util.List;

/** What sets off a {@link Rule}. */
public sealed interface Cause extends Serializable {
    /** What to call a rule of this name in a message. */
    String describe(String name);

    /**
     * A guard passes through zero.
     *
     * @param guard holds that one expression
     * @param isCondition whether it was written as something true or false, and is positive where that is true
     * @param sampled whether it is followed by samples, and not by bounds
     */
    record Crossing(ExprList guard, Direction direction, boolean isCondition, boolean sampled) implements Cause {
        /** A comparison rises as it becomes true. */
        public static Crossing of(Expr guard, Direction direction) {
            ExprNode node = ExprNode.of(guard);
            boolean compares = node.op() == Op.LESS || node.op() == Op.LESS_EQUAL;
            boolean logical = node.op() == Op.WHERE && isCondition(node);
            if (node.op() == Op.EQUAL) {
                return of(node.operand(0).minus(node.operand(1)), direction);
            }
            Expr signed = guard;
            if (compares) {
                signed = node.operand(1).minus(node.operand(0));
            } else if (logical) {
                signed = node.minus(0.5);
            }
            return new Crossing(new ExprList(List.of(signed)), direction, compares || logical, false);
        }

        /** Whether the event fires when its guard comes from the other side to this one, which is 1 or -1. */
        public boolean firesToward(double side) {
            return direction != (side > 0 ? Direction.DOWN : Direction.UP);
        }

        private static boolean isCondition(ExprNode node) {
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
            // Adding zero turns -0.0 into 0.0, which would otherwise count as another time.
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
