package dev.costate.autodiff;

import dev.costate.autodiff.internal.ExprNode;
import dev.costate.autodiff.internal.Nodes;
import dev.costate.autodiff.internal.Op;
import dev.costate.autodiff.internal.Switches;
import java.util.List;

/** The functions of expressions, meant to be imported statically. */
public final class Functions {
    /** The number pi, which is exact in every precision, unlike {@code constant(Math.PI)}. */
    public static final Expr PI = Nodes.literal(Math.PI, Nodes.PI);

    private Functions() {}

    public static Expr constant(double value) {
        return Nodes.constant(value);
    }

    /** A free variable for {@link Derivatives} and {@link Evaluator}. Each call makes a new one, whatever its name. */
    public static Expr variable(String name) {
        return Nodes.variable(name, 1);
    }

    /** A free variable that is an array. */
    public static Expr variable(String name, int width) {
        return Nodes.variable(name, width);
    }

    /** An array of scalars, on which arithmetic runs as a loop. */
    public static Expr array(List<? extends Expr> elements) {
        return Nodes.pack(ExprNode.all(elements));
    }

    public static Expr square(Expr x) {
        return x.times(x);
    }

    /**
     * The square root. Its slope at zero is infinite, but a variable that does not move the argument has the derivative zero.
     * For a sum of squares, the derivative is that of {@link #norm}.
     */
    public static Expr sqrt(Expr x) {
        return Nodes.apply(Op.SQRT, x);
    }

    public static Expr exp(Expr x) {
        return Nodes.apply(Op.EXP, x);
    }

    public static Expr log(Expr x) {
        return Nodes.apply(Op.LOG, x);
    }

    public static Expr log10(Expr x) {
        return Nodes.apply(Op.LOG10, x);
    }

    public static Expr sin(Expr x) {
        return Nodes.apply(Op.SIN, x);
    }

    public static Expr cos(Expr x) {
        return Nodes.apply(Op.COS, x);
    }

    public static Expr tan(Expr x) {
        return Nodes.apply(Op.TAN, x);
    }

    public static Expr asin(Expr x) {
        return Nodes.apply(Op.ASIN, x);
    }

    public static Expr acos(Expr x) {
        return Nodes.apply(Op.ACOS, x);
    }

    public static Expr atan(Expr x) {
        return Nodes.apply(Op.ATAN, x);
    }

    /** The angle of the point (x, y). Its derivative at the origin is taken as zero. */
    public static Expr atan2(Expr y, Expr x) {
        return Nodes.apply(Op.ATAN2, y, x);
    }

    /** An angle brought into (-pi, pi] by whole turns. Solvers locate its jumps. */
    public static Expr wrap(Expr angle) {
        Expr turn = PI.times(2);
        return angle.plus(turn.times(floor(PI.minus(angle).over(turn))));
    }

    public static Expr sinh(Expr x) {
        return Nodes.apply(Op.SINH, x);
    }

    public static Expr cosh(Expr x) {
        return Nodes.apply(Op.COSH, x);
    }

    public static Expr tanh(Expr x) {
        return Nodes.apply(Op.TANH, x);
    }

    public static Expr sigmoid(Expr x) {
        return Nodes.apply(Op.SIGMOID, x);
    }

    /** log(1 + exp(x)), without overflow. */
    public static Expr softplus(Expr x) {
        return Nodes.apply(Op.SOFTPLUS, x);
    }

    /** The complementary error function. */
    public static Expr erfc(Expr x) {
        return Nodes.apply(Op.ERFC, x);
    }

    /** The absolute value. Its derivative at zero is taken as zero. */
    public static Expr abs(Expr x) {
        return Nodes.apply(Op.ABS, x);
    }

    public static Expr sign(Expr x) {
        return Nodes.apply(Op.SIGN, x);
    }

    public static Expr floor(Expr x) {
        return Nodes.apply(Op.FLOOR, x);
    }

    /** The smaller value. At a tie the derivative is that of {@code a}. */
    public static Expr min(Expr a, Expr b) {
        return Nodes.apply(Op.MIN, a, b);
    }

    /** The larger value. At a tie the derivative is that of {@code a}. */
    public static Expr max(Expr a, Expr b) {
        return Nodes.apply(Op.MAX, a, b);
    }

    public static Expr clamp(Expr x, Expr lower, Expr upper) {
        return min(max(x, lower), upper);
    }

    public static Expr clamp(Expr x, double lower, double upper) {
        return clamp(x, constant(lower), constant(upper));
    }

    /** The length of (a, b), without overflow. Its derivative at the origin is taken as zero. */
    public static Expr hypot(Expr a, Expr b) {
        return Nodes.apply(Op.HYPOT, a, b);
    }

    /** The Euclidean norm. Its derivative at the origin is taken as zero. */
    public static Expr norm(Expr... components) {
        Expr squares = constant(0);
        for (Expr component : components) {
            squares = squares.plus(square(component));
        }
        return sqrt(squares);
    }

    /**
     * The same value, but solvers step over its switches and kinks instead of locating them. Gradients leave out the timing
     * of the switches, and say so. Choose it where locating costs much and changes little, or to let a relay chatter under
     * fixed steps. Adaptive steps still locate a relay that acts on its own input, because its chatter would stall them.
     */
    public static Expr noEvent(Expr value) {
        return Switches.unlocated(value);
    }

    /** Selects a branch. The other branch affects neither the value nor any derivative, even where it is NaN. */
    public static Expr where(Expr condition, Expr ifTrue, Expr ifFalse) {
        return Nodes.apply(Op.WHERE, condition, ifTrue, ifFalse);
    }
}
