package dev.costate.autodiff.internal.lower;

import static dev.costate.autodiff.Functions.abs;
import static dev.costate.autodiff.Functions.sqrt;
import static dev.costate.autodiff.Functions.square;
import static dev.costate.autodiff.internal.Nodes.ONE;
import static dev.costate.autodiff.internal.Nodes.ZERO;
import static dev.costate.autodiff.internal.Nodes.constant;
import static dev.costate.autodiff.internal.Nodes.fma;
import static dev.costate.autodiff.internal.Nodes.neg;
import static dev.costate.autodiff.internal.lower.Primitives.ifEqual;
import static dev.costate.autodiff.internal.lower.Primitives.ifLess;
import static dev.costate.autodiff.internal.lower.Primitives.ifLessOrEqual;
import static dev.costate.autodiff.internal.lower.Primitives.limit;
import static dev.costate.autodiff.internal.lower.Primitives.polynomial;
import static dev.costate.autodiff.internal.lower.Primitives.signBit;
import static dev.costate.autodiff.internal.lower.Primitives.xor;

import dev.costate.autodiff.Expr;

/**
 * The inverse trigonometric functions as branch-free graphs. Each is a multiple of pi/4 plus an odd series, and takes one
 * division or one square root. The polynomials are fits at Chebyshev points, constant term first.
 */
final class InverseTrigonometric {
    /** What the double pi lacks. */
    private static final double PI_REST = 1.2246467991473532e-16;

    /**
     * Below this slope an angle is measured from the x axis, and from here up to 2 from the diagonal. A lower bound would
     * shorten the series, but the roundings of the larger slopes from the diagonal would then reach the last place.
     */
    private static final double SHALLOW = 0.6;

    private static final Expr TWO = constant(2);
    private static final Expr HALF_PI = constant(Math.PI / 2);

    /** (atan(t) - t) / t^3 in powers of t^2, for |t| up to SHALLOW. */
    private static final double[] ATAN = {
        -0.3333333333333322,
        0.19999999999971493,
        -0.14285714283174933,
        0.1111111099623032,
        -0.09090905995479197,
        0.07692253432844276,
        -0.06666013682533428,
        0.05876771947240623,
        -0.05228574991321168,
        0.046048343177495794,
        -0.03823158107630572,
        0.02713416339962418,
        -0.013922307024488186,
        0.00368986186032438
    };
    /** (asin(s) - s) / s^3 in powers of s^2, for |s| up to 1/2. */
    private static final double[] ASIN = {
        0.16666666666665406,
        0.07500000000335101,
        0.04464285683105815,
        0.03038195899692208,
        0.0223717618113127,
        0.01735964424884176,
        0.013885856581683516,
        0.01216504090053214,
        0.006546235643823274,
        0.019478022070293,
        -0.016145358394133603,
        0.03185833708891584
    };

    private InverseTrigonometric() {}

    /** Turns the point (1, |x|) back by none, one or two eighths of a turn, so that its slope is small. */
    static Expr atan(Expr x) {
        // The angle is pi/2 long before the limit, which keeps infinity out of a product with zero.
        Expr size = abs(limit(x, 0x1p60));
        // These are in proportion to the cosine and sine of the turn.
        Expr along = ifLess(size, TWO, ONE, ZERO);
        Expr across = ifLess(size, constant(SHALLOW), ZERO, ONE);
        Expr slope = fma(along, size, neg(across)).over(fma(across, size, along));
        return xor(angle(ifLess(size, TWO, across, TWO), slope), signBit(x));
    }

    /** Turns the point (|x|, |y|) back until its slope is small, and then mirrors the angle into its quadrant. */
    static Expr atan2(Expr y, Expr x) {
        // Scaling keeps the sum of the two sides finite. It rounds only a run that is far too small to count.
        Expr scale = ifLess(abs(y), ONE, ONE, constant(0.25));
        Expr rise = abs(y).times(scale);
        // Without a rise any run gives the same angle, and a positive one avoids 0/0.
        Expr run = fma(abs(x), scale, ifEqual(y, ZERO, ONE, ZERO));
        Expr excess = rise.minus(run);
        Sectors sectors = new Sectors(rise, run, excess);
        Expr quotient = sectors.choose(rise, excess, neg(run)).over(sectors.choose(run, rise.plus(run), rise));
        // Two infinite sides lie on the diagonal, although their difference is NaN.
        Expr slope = ifEqual(rise, run, ZERO, quotient);
        // The sign bit tells the two zeros apart, which a comparison cannot.
        Expr side = xor(signBit(x), ONE);
        Expr eighthsFromYAxis = sectors.choose(constant(-2), constant(-1), ZERO);
        return xor(angle(fma(side, eighthsFromYAxis, TWO), side.times(slope)), signBit(y));
    }

    /** Beyond 1/2, asin(x) is pi/2 - acos(x). */
    static Expr asin(Expr x) {
        Expr magnitude = arc(x, ifCentral(x, ZERO, HALF_PI), ifCentral(x, abs(x), neg(chord(x))));
        return xor(magnitude, signBit(x));
    }

    /** Within 1/2 of zero acos(x) is pi/2 - asin(x), and below that it is pi - acos(-x). */
    static Expr acos(Expr x) {
        Expr start = ifCentral(x, HALF_PI, ifLess(x, ZERO, constant(Math.PI), ZERO));
        return arc(x, start, ifCentral(x, neg(x), xor(chord(x), signBit(x))));
    }

    /** eighthTurns pi/4 + atan(slope). */
    private static Expr angle(Expr eighthTurns, Expr slope) {
        Expr z = square(slope);
        Expr small = fma(slope.times(z), polynomial(ATAN, z), eighthTurns.times(PI_REST / 4));
        return fma(eighthTurns, constant(Math.PI / 4), slope.plus(small));
    }

    /**
     * start + leading asin(s)/s, where start stands for 0, pi/2 or pi, and s is x if that is central and otherwise half its
     * chord. The asin and acos of one argument share the series.
     */
    private static Expr arc(Expr x, Expr start, Expr leading) {
        Expr z = ifCentral(x, square(x), fma(abs(x), constant(-0.5), constant(0.5)));
        Expr large = start.plus(leading);
        // This sum can lie above 1 when the result lies below, where its rounding would cost a whole last place.
        Expr lostInSum = start.minus(large).plus(leading);
        Expr rests = fma(start, constant(PI_REST / Math.PI), lostInSum);
        return large.plus(fma(leading.times(z), polynomial(ASIN, z), rests));
    }

    /** The chord of the arc acos|x|, which is 2 asin(chord/2) long. It is NaN beyond 1. */
    private static Expr chord(Expr x) {
        return sqrt(fma(abs(x), constant(-2), TWO));
    }

    private static Expr ifCentral(Expr x, Expr ifTrue, Expr ifFalse) {
        return ifLessOrEqual(abs(x), constant(0.5), ifTrue, ifFalse);
    }

    /** The three sectors of the first quadrant. NaN and two infinite sides fall in the diagonal one. */
    private record Sectors(Expr rise, Expr run, Expr excess) {
        Expr choose(Expr ifShallow, Expr ifDiagonal, Expr ifSteep) {
            // Unlike twice the run, the excess of the rise over the run cannot overflow.
            return ifLess(rise, run.times(SHALLOW), ifShallow, ifLess(run, excess, ifSteep, ifDiagonal));
        }
    }
}
