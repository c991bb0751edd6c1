package dev.costate.autodiff.internal;

import dev.costate.autodiff.Expr;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** The operations that are defined on only a part of the real line: roots, powers, logarithms and inverse sines. */
public final class Roots {
    /** How many levels of a product are searched for a repeated factor. */
    private static final int FACTOR_DEPTH = 6;

    private Roots() {}

    /** Whether some finite operands make the node NaN. That cannot happen to a norm. */
    public static boolean hasRestrictedDomain(ExprNode node) {
        return switch (node.op()) {
            case LOG, LOG10, ASIN, ACOS -> true;
            case SQRT -> !isSumOfSquares(node.operand(0));
            case POW -> !isWholeNumber(node.operand(1)) && !isSumOfSquares(node.operand(0));
            default -> false;
        };
    }

    private static boolean isWholeNumber(ExprNode node) {
        return node.op() == Op.CONSTANT && node.value() % 1 == 0;
    }

    /** For a square root or a power, the condition under which its value is zero and its slope infinite. */
    public static Expr isAtSteepZero(ExprNode power) {
        Expr isZero = power.operand(0).equalTo(0);
        if (power.op() == Op.SQRT) {
            return isZero;
        }
        return isZero.and(power.operand(1).greaterThan(0)).and(power.operand(1).lessThan(1));
    }

    /**
     * Whether the node's slope can be infinite where its first operand is zero, though its value is finite there. That holds for
     * a square root, and for a power whose exponent may lie between 0 and 1, unless it is a norm.
     */
    public static boolean isRoot(ExprNode node) {
        if (node.op() == Op.POW && node.operand(1).op() == Op.CONSTANT) {
            double exponent = node.operand(1).value();
            return exponent > 0 && exponent < 1 && !isSumOfSquares(node.operand(0));
        }
        return (node.op() == Op.SQRT || node.op() == Op.POW) && !isSumOfSquares(node.operand(0));
    }

    /** Whether each term of a sum has a repeated factor, so that a root of the sum counts as a norm. */
    public static boolean isSumOfSquares(ExprNode radicand) {
        Deque<ExprNode> terms = new ArrayDeque<>(List.of(radicand));
        Set<ExprNode> seen = new HashSet<>();
        while (!terms.isEmpty()) {
            ExprNode term = terms.pop();
            if (!seen.add(term)) {
                continue;
            }
            if (term.op() == Op.ADD || term.op() == Op.SUM) {
                terms.push(term.operand(0));
                terms.push(term.operand(term.arity() - 1));
            } else if (!repeatsFactor(term, new HashSet<>(), FACTOR_DEPTH)) {
                return false;
            }
        }
        return true;
    }

    /** Whether a product has a factor twice, or has one of the factors met so far, to which it adds its own. */
    private static boolean repeatsFactor(ExprNode product, Set<ExprNode> factors, int depth) {
        if (product.op() == Op.CONSTANT || depth == 0) {
            return false;
        }
        if (!factors.add(product)) {
            return true;
        }
        return switch (product.op()) {
            case MUL ->
                repeatsFactor(product.operand(0), factors, depth - 1)
                        || repeatsFactor(product.operand(1), factors, depth - 1);
            case DIV -> repeatsFactor(product.operand(0), factors, depth - 1);
            case ADD ->
                repeatsFactor(product.operand(0), new HashSet<>(), depth - 1)
                        && repeatsFactor(product.operand(1), new HashSet<>(), depth - 1);
            case POW ->
                product.operand(1).op() == Op.CONSTANT && product.operand(1).value() >= 2;
            default -> false;
        };
    }
}
