package dev.costate.ode.internal.hybrid.system;

import static dev.costate.autodiff.Functions.variable;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.internal.ExprNode;
import dev.costate.autodiff.internal.Nodes;
import dev.costate.autodiff.internal.Op;
import dev.costate.autodiff.internal.table.Knots;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The modes of a system while it is being built. Switches and kinks on the same quantity share one, however they are
 * written, so that sign(v), v > 0 and abs(v) always agree.
 */
final class ModeTable {
    /** One mode: an extra discrete state, which holds the region that its argument is in. */
    static final class Mode {
        final int index;
        final Expr variable;
        final Expr argument;
        final Partition partition;

        /** The nodes of the model that read it. */
        final Set<ExprNode> readers = new LinkedHashSet<>();

        /** The first reader whose value jumps, or null if all are kinks. */
        @Nullable
        ExprNode jump;

        /** Whether a comparison in the model tells an argument of zero from a positive one. */
        boolean tellsZeroFromPositive;

        /** Whether a comparison in the model tells an argument of zero from a negative one. */
        boolean tellsZeroFromNegative;

        /** Whether the model asks if the argument equals zero. Rounding would decide that during a sliding motion. */
        boolean testedForZero;

        Mode(int index, Expr argument, Partition partition) {
            this.index = index;
            this.argument = argument;
            this.partition = partition;
            variable = variable("mode");
        }

        /** The node by which messages name the mode. */
        ExprNode source() {
            return jump == null ? readers.iterator().next() : jump;
        }
    }

    /** A mode of signs, and whether its argument has the opposite sign to the difference that was asked for. */
    record Match(Mode mode, boolean flipped) {}

    private final List<Mode> all = new ArrayList<>();
    private final Map<List<Object>, Mode> known = new HashMap<>();

    /** The modes in order: each comes after the modes that its argument depends on. */
    List<Mode> all() {
        return all;
    }

    /** The mode that holds the sign of a - b. */
    Match ofDifference(ExprNode a, ExprNode b) {
        Difference difference = new Difference(a, b, false).normalised();
        Match match = find(difference);
        if (match != null) {
            return match;
        }
        Mode mode = add(List.of(difference.a, difference.b), difference.a.minus(difference.b), Partition.SIGNS);
        return new Match(mode, difference.flipped);
    }

    /** The mode that holds the sign of a - b, if there is one already. */
    @Nullable
    Match find(ExprNode a, ExprNode b) {
        return find(new Difference(a, b, false).normalised());
    }

    private @Nullable Match find(Difference difference) {
        Mode same = known.get(List.<Object>of(difference.a, difference.b));
        if (same != null) {
            return new Match(same, difference.flipped);
        }
        Mode opposite = known.get(List.<Object>of(difference.b, difference.a));
        return opposite == null ? null : new Match(opposite, !difference.flipped);
    }

    /** The mode that holds the region of a table that a value is in, or without a table its floor. */
    Mode ofRegions(ExprNode value, @Nullable Knots knots) {
        List<Object> key = List.of(value, knots == null ? Partition.INTEGERS : knots);
        Mode mode = known.get(key);
        if (mode != null) {
            return mode;
        }
        return add(key, value, knots == null ? Partition.INTEGERS : Partition.of(knots));
    }

    private Mode add(List<Object> key, Expr argument, Partition partition) {
        var mode = new Mode(all.size(), argument, partition);
        all.add(mode);
        known.put(key, mode);
        return mode;
    }

    /** The difference a - b, or b - a if it is flipped. */
    private record Difference(ExprNode a, ExprNode b, boolean flipped) {
        /**
         * A difference of the same sign without constant factors and negations, so that 2*v and -v find the mode of v.
         */
        Difference normalised() {
            if (a.is(0) && !b.is(0)) {
                return new Difference(b, a, !flipped).normalised();
            }
            if (!b.is(0)) {
                return this;
            }
            if (a.op() == Op.SUB) {
                return new Difference(a.operand(0), a.operand(1), flipped).normalised();
            }
            if (a.op() == Op.NEG) {
                return new Difference(a.operand(0), b, !flipped).normalised();
            }
            if ((a.op() == Op.MUL || a.op() == Op.DIV) && a.operand(1).op() == Op.CONSTANT) {
                return withoutFactor(a.operand(0), a.operand(1));
            }
            if (a.op() == Op.MUL && a.operand(0).op() == Op.CONSTANT) {
                return withoutFactor(a.operand(1), a.operand(0));
            }
            return new Difference(a, Nodes.ZERO, flipped);
        }

        private Difference withoutFactor(ExprNode rest, ExprNode factor) {
            return new Difference(rest, b, flipped != (factor.value() < 0)).normalised();
        }
    }
}
