package dev.costate.autodiff;

import static dev.costate.autodiff.Functions.constant;
import static dev.costate.autodiff.Functions.where;

import dev.costate.autodiff.internal.ExprNode;
import dev.costate.autodiff.internal.Nodes;
import dev.costate.autodiff.internal.Op;
import java.io.Serializable;

/**
 * A value in a model: an immutable description of how to compute it, not a number.
 *
 * <p>Code that builds expressions runs once; the result is compiled. Most expressions are scalars. An array (a layer's
 * weights, or {@link Functions#array}) is one expression that runs as a loop: arithmetic on it is element by element, and
 * a scalar operand applies to every element. Comparisons give 1 or 0. Only Costate implements this interface.
 */
public interface Expr extends Serializable {
    /** The number of elements: 1 for a scalar. */
    int width();

    default Expr plus(Expr other) {
        return Nodes.apply(Op.ADD, this, other);
    }

    default Expr plus(double other) {
        return plus(constant(other));
    }

    default Expr minus(Expr other) {
        return Nodes.apply(Op.SUB, this, other);
    }

    default Expr minus(double other) {
        return minus(constant(other));
    }

    default Expr times(Expr other) {
        return Nodes.apply(Op.MUL, this, other);
    }

    default Expr times(double other) {
        return times(constant(other));
    }

    default Expr over(Expr other) {
        return Nodes.apply(Op.DIV, this, other);
    }

    default Expr over(double other) {
        return over(constant(other));
    }

    default Expr pow(Expr exponent) {
        return Nodes.apply(Op.POW, this, exponent);
    }

    default Expr pow(double exponent) {
        return pow(constant(exponent));
    }

    default Expr negate() {
        return Nodes.apply(Op.NEG, this);
    }

    default Expr lessThan(Expr other) {
        return Nodes.apply(Op.LESS, this, other);
    }

    default Expr lessThan(double other) {
        return lessThan(constant(other));
    }

    default Expr atMost(Expr other) {
        return Nodes.apply(Op.LESS_EQUAL, this, other);
    }

    default Expr atMost(double other) {
        return atMost(constant(other));
    }

    default Expr greaterThan(Expr other) {
        return other.lessThan(this);
    }

    default Expr greaterThan(double other) {
        return greaterThan(constant(other));
    }

    default Expr atLeast(Expr other) {
        return other.atMost(this);
    }

    default Expr atLeast(double other) {
        return atLeast(constant(other));
    }

    default Expr equalTo(Expr other) {
        return Nodes.apply(Op.EQUAL, this, other);
    }

    default Expr equalTo(double other) {
        return equalTo(constant(other));
    }

    /** As in Python: {@code other} where this is not zero, else zero. */
    default Expr and(Expr other) {
        return where(this, other, constant(0));
    }

    /** As in Python: this where it is not zero, else {@code other}. */
    default Expr or(Expr other) {
        return where(this, this, other);
    }

    default Expr not() {
        return where(this, constant(0), constant(1));
    }

    /** One element of an array. */
    default Expr get(int index) {
        return Nodes.element(ExprNode.of(this), index);
    }

    /** The sum of an array's elements, in index order. */
    default Expr sum() {
        return Nodes.sum(ExprNode.of(this));
    }
}
