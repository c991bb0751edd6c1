package dev.costate.autodiff.internal;

import static dev.costate.autodiff.internal.Nodes.ONE;
import static dev.costate.autodiff.internal.Nodes.ZERO;
import static dev.costate.autodiff.internal.Nodes.add;
import static dev.costate.autodiff.internal.Nodes.constant;
import static dev.costate.autodiff.internal.Nodes.div;
import static dev.costate.autodiff.internal.Nodes.mul;
import static dev.costate.autodiff.internal.Nodes.neg;
import static dev.costate.autodiff.internal.Nodes.sub;

import org.jspecify.annotations.Nullable;

/**
 * The algebraic identities that are applied as nodes are built. They drop the zeros and ones that derivatives are full of,
 * and move signs outward, where a sum usually absorbs them. Each method gives null if no identity applies.
 */
final class Identities {
    private Identities() {}

    /** A simpler node with the value of an element-wise operation. It may be a scalar where the operation is an array. */
    static @Nullable ExprNode simplify(Op op, ExprNode[] operands) {
        return switch (op) {
            case ADD -> sum(operands[0], operands[1]);
            case SUB -> difference(operands[0], operands[1]);
            case MUL -> product(operands[0], operands[1]);
            case DIV -> quotient(operands[0], operands[1]);
            case NEG -> negation(operands[0]);
            case POW -> power(operands[0], operands[1]);
            case MASKED_MUL -> maskedProduct(operands[0], operands[1]);
            case WHERE -> selection(operands[0], operands[1], operands[2]);
            default -> null;
        };
    }

    private static @Nullable ExprNode sum(ExprNode a, ExprNode b) {
        if (a.is(0)) {
            return b;
        }
        if (b.is(0)) {
            return a;
        }
        if (b.op() == Op.NEG) {
            return sub(a, b.operand(0));
        }
        return a.op() == Op.NEG ? sub(b, a.operand(0)) : null;
    }

    private static @Nullable ExprNode difference(ExprNode a, ExprNode b) {
        if (b.is(0) || b.op() == Op.NEG) {
            return add(a, neg(b));
        }
        return a.is(0) ? neg(b) : null;
    }

    private static @Nullable ExprNode product(ExprNode a, ExprNode b) {
        if (a.is(0) || b.is(0)) {
            return ZERO;
        }
        if (a.is(1)) {
            return b;
        }
        if (b.is(1)) {
            return a;
        }
        if (a.op() == Op.NEG) {
            return neg(mul(a.operand(0), b));
        }
        if (b.op() == Op.NEG) {
            return neg(mul(a, b.operand(0)));
        }
        if (a.is(-1)) {
            return neg(b);
        }
        return b.is(-1) ? neg(a) : null;
    }

    private static @Nullable ExprNode quotient(ExprNode a, ExprNode b) {
        if (b.is(1)) {
            return a;
        }
        return a.op() == Op.NEG ? neg(div(a.operand(0), b)) : null;
    }

    private static @Nullable ExprNode negation(ExprNode a) {
        if (a.op() == Op.NEG) {
            return a.operand(0);
        }
        boolean isExactConstant = a.op() == Op.CONSTANT && a.payload() == null;
        // Subtracting from zero keeps a zero positive.
        return isExactConstant ? constant(0 - a.value()) : null;
    }

    private static @Nullable ExprNode power(ExprNode base, ExprNode exponent) {
        if (exponent.is(1)) {
            return base;
        }
        if (exponent.is(2)) {
            return mul(base, base);
        }
        return exponent.is(0) ? ONE : null;
    }

    /** The mask matters only where the first factor may be zero and the second may not be finite. */
    private static @Nullable ExprNode maskedProduct(ExprNode a, ExprNode b) {
        boolean needsNoMask = a.op() == Op.CONSTANT || (b.op() == Op.CONSTANT && Double.isFinite(b.value()));
        return needsNoMask ? mul(a, b) : null;
    }

    private static @Nullable ExprNode selection(ExprNode condition, ExprNode ifTrue, ExprNode ifFalse) {
        if (condition.op() != Op.CONSTANT) {
            return null;
        }
        return condition.value() != 0 ? ifTrue : ifFalse;
    }
}
