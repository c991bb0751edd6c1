package dev.costate.autodiff;

import dev.costate.autodiff.internal.ExprNode;
import dev.costate.autodiff.internal.Graph;
import java.util.List;
import org.hipparchus.CalculusFieldElement;
import org.hipparchus.Field;

/**
 * An {@link Expr} as an element of a Hipparchus field. Code written for {@link CalculusFieldElement} builds its graph
 * when it is run once on these. Code that branches on {@link #getReal} cannot be traced, and is refused.
 */
public record Traced(Expr expr) implements CalculusFieldElement<Traced> {
    public static final Field<Traced> FIELD = new Field<>() {
        @Override
        public Traced getZero() {
            return of(0);
        }

        @Override
        public Traced getOne() {
            return of(1);
        }

        @Override
        public Class<Traced> getRuntimeClass() {
            return Traced.class;
        }
    };

    public static Traced of(double value) {
        return new Traced(Functions.constant(value));
    }

    public static Traced[] all(Vec values) {
        return values.toList().stream().map(Traced::new).toArray(Traced[]::new);
    }

    public static Vec toVec(Traced... values) {
        return Vec.generate(values.length, i -> values[i].expr);
    }

    /** The value of a constant. Anything else has none while it is being traced. */
    @Override
    public double getReal() {
        if (!Graph.variables(List.of(expr)).isEmpty()) {
            throw new IllegalArgumentException("the traced code asks for the value of " + expr
                    + ", which is not known yet; write a branch with Functions.where");
        }
        return Evaluator.valueOf(expr);
    }

    /** Whether it is zero for certain. */
    @Override
    public boolean isZero() {
        return ExprNode.of(expr).is(0);
    }

    @Override
    public Field<Traced> getField() {
        return FIELD;
    }

    @Override
    public Traced getAddendum() {
        return subtract(getReal());
    }

    @Override
    public Traced getPi() {
        return new Traced(Functions.PI);
    }

    @Override
    public Traced newInstance(double value) {
        return of(value);
    }

    @Override
    public Traced add(Traced other) {
        return new Traced(expr.plus(other.expr));
    }

    @Override
    public Traced subtract(Traced other) {
        return new Traced(expr.minus(other.expr));
    }

    @Override
    public Traced multiply(Traced other) {
        return new Traced(expr.times(other.expr));
    }

    @Override
    public Traced divide(Traced other) {
        return new Traced(expr.over(other.expr));
    }

    @Override
    public Traced negate() {
        return new Traced(expr.negate());
    }

    @Override
    public Traced reciprocal() {
        return of(1).divide(this);
    }

    @Override
    public Traced scalb(int exponent) {
        return multiply(Math.scalb(1.0, exponent));
    }

    @Override
    public Traced pow(Traced exponent) {
        return new Traced(expr.pow(exponent.expr));
    }

    @Override
    public Traced sqrt() {
        return new Traced(Functions.sqrt(expr));
    }

    @Override
    public Traced rootN(int n) {
        return n % 2 == 0 ? pow(1.0 / n) : abs().pow(1.0 / n).copySign(this);
    }

    @Override
    public Traced hypot(Traced other) {
        return new Traced(Functions.hypot(expr, other.expr));
    }

    @Override
    public Traced exp() {
        return new Traced(Functions.exp(expr));
    }

    /** Computes tanh(x/2) (exp(x) + 1), which keeps its digits near zero. */
    @Override
    public Traced expm1() {
        return multiply(0.5).tanh().multiply(exp().add(1));
    }

    @Override
    public Traced log() {
        return new Traced(Functions.log(expr));
    }

    /** Computes log(1 + x), with a second term that makes up for the rounding of 1 + x. */
    @Override
    public Traced log1p() {
        Traced sum = add(1);
        return sum.log().add(subtract(sum.subtract(1)).divide(sum));
    }

    @Override
    public Traced log10() {
        return new Traced(Functions.log10(expr));
    }

    @Override
    public Traced sin() {
        return new Traced(Functions.sin(expr));
    }

    @Override
    public Traced cos() {
        return new Traced(Functions.cos(expr));
    }

    @Override
    public Traced asin() {
        return new Traced(Functions.asin(expr));
    }

    @Override
    public Traced acos() {
        return new Traced(Functions.acos(expr));
    }

    @Override
    public Traced atan() {
        return new Traced(Functions.atan(expr));
    }

    @Override
    public Traced atan2(Traced x) {
        return new Traced(Functions.atan2(expr, x.expr));
    }

    @Override
    public Traced sinh() {
        return new Traced(Functions.sinh(expr));
    }

    @Override
    public Traced cosh() {
        return new Traced(Functions.cosh(expr));
    }

    @Override
    public Traced tanh() {
        return new Traced(Functions.tanh(expr));
    }

    /** Works on the size of the argument, by way of log1p, so that no digits cancel. */
    @Override
    public Traced asinh() {
        Traced side = of(1).copySign(this);
        Traced size = multiply(side);
        return size.add(size.multiply(size.divide(hypot(of(1)).add(1)))).log1p().multiply(side);
    }

    @Override
    public Traced acosh() {
        return subtract(1).add(subtract(1).sqrt().multiply(add(1).sqrt())).log1p();
    }

    @Override
    public Traced atanh() {
        return log1p().subtract(negate().log1p()).multiply(0.5);
    }

    @Override
    public Traced abs() {
        return new Traced(Functions.abs(expr));
    }

    @Override
    public Traced sign() {
        return new Traced(Functions.sign(expr));
    }

    @Override
    public Traced floor() {
        return new Traced(Functions.floor(expr));
    }

    @Override
    public Traced ceil() {
        return negate().floor().negate();
    }

    /** The nearest whole number, or the even one of two that are equally near. */
    @Override
    public Traced rint() {
        Traced above = add(0.5).floor();
        Expr isTie = above.subtract(this).expr.equalTo(0.5);
        Traced even = above.multiply(0.5).floor().multiply(2);
        return new Traced(Functions.where(isTie, even.expr, above.expr));
    }

    @Override
    public Traced remainder(double divisor) {
        return remainder(of(divisor));
    }

    @Override
    public Traced remainder(Traced divisor) {
        return subtract(divide(divisor).rint().multiply(divisor));
    }

    @Override
    public Traced copySign(Traced sign) {
        return new Traced(Functions.where(sign.expr.lessThan(0), abs().negate().expr, abs().expr));
    }

    @Override
    public Traced linearCombination(Traced[] a, Traced[] b) {
        return new Traced(toVec(a).dot(toVec(b)));
    }

    @Override
    public Traced linearCombination(Traced a1, Traced b1, Traced a2, Traced b2) {
        return a1.multiply(b1).add(a2.multiply(b2));
    }

    @Override
    public Traced linearCombination(Traced a1, Traced b1, Traced a2, Traced b2, Traced a3, Traced b3) {
        return linearCombination(a1, b1, a2, b2).add(a3.multiply(b3));
    }

    @Override
    public Traced linearCombination(
            Traced a1, Traced b1, Traced a2, Traced b2, Traced a3, Traced b3, Traced a4, Traced b4) {
        return linearCombination(a1, b1, a2, b2, a3, b3).add(a4.multiply(b4));
    }
}
