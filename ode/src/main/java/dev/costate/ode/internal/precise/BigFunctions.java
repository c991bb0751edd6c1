package dev.costate.ode.internal.precise;

import dev.costate.autodiff.internal.Op;
import java.util.function.IntFunction;

/** The elementary functions at any precision. Each works with extra bits, as many as its formula may cancel. */
final class BigFunctions {
    private static final int GUARD_BITS = 64;

    /** The bits added for a tiny or huge argument are at most this many more than it has. */
    private static final int MOST_BITS_FOR_SIZE = 4096;

    /** Series are summed for arguments below 2 to the minus this. */
    private static final int REDUCTION = 10;

    private BigFunctions() {}

    /** Applies a function, to the precision of the first operand. Only atan2 uses the second. */
    static BigFloat apply(Op op, BigFloat a, BigFloat b) {
        if (a.isNaN() || b.isNaN()) {
            return BigFloat.nan(a.bits);
        }
        // A tiny argument cancels in formulas such as (exp x - exp -x)/2, and a huge one in its reduction.
        int bitsForSize = a.signum() == 0 ? 0 : (int) Math.min(MOST_BITS_FOR_SIZE + a.bits, Math.abs(a.log2()));
        BigFloat x = a.withBits(a.bits + GUARD_BITS + bitsForSize);
        BigFloat one = x.like(1);
        BigFloat value = switch (op) {
            case SQRT -> x.sqrt();
            case EXP -> exp(x);
            case LOG -> log(x);
            case LOG10 -> log(x).over(log(x.like(10)));
            case SIN -> sin(x);
            case COS -> cos(x);
            case TAN -> sin(x).over(cos(x));
            case ASIN -> atan2(x, one.minus(x).times(one.plus(x)).sqrt());
            case ACOS -> atan2(one.minus(x).times(one.plus(x)).sqrt(), x);
            case ATAN -> atan(x);
            case ATAN2 -> atan2(x, b.withBits(x.bits));
            case SINH -> exp(x).minus(exp(x.negate())).scalb(-1);
            case COSH -> exp(x).plus(exp(x.negate())).scalb(-1);
            case TANH -> sigmoid(x.scalb(1)).scalb(1).minus(one);
            case SIGMOID -> sigmoid(x);
            case SOFTPLUS -> x.signum() > 0 ? x.plus(log1p(exp(x.negate()))) : log1p(exp(x));
            case ERFC -> erfc(x);
            default -> throw new IllegalStateException(op + " is no elementary function");
        };
        return value.withBits(a.bits);
    }

    static BigFloat pi(int bits) {
        return atan(BigFloat.of(1, bits + GUARD_BITS)).scalb(2).withBits(bits);
    }

    /** The sum of terms, each of which is the one before times the ratio for its index, from 1 on. */
    private static BigFloat series(BigFloat first, IntFunction<BigFloat> ratio) {
        BigFloat sum = first;
        BigFloat term = first;
        for (int n = 1; term.log2() > sum.log2() - first.bits; n++) {
            term = term.times(ratio.apply(n));
            sum = sum.plus(term);
        }
        return sum;
    }

    private static int halvings(BigFloat x) {
        return x.signum() == 0 ? 0 : (int) Math.max(0, x.log2() + REDUCTION);
    }

    /** Halves the argument until its series converges quickly, and squares the sum as often. */
    private static BigFloat exp(BigFloat x) {
        int halvings = halvings(x);
        BigFloat small = x.scalb(-halvings);
        BigFloat value = series(x.like(1), n -> small.over(x.like(n)));
        for (int i = 0; i < halvings && value.signum() != 0; i++) {
            value = value.times(value);
        }
        return value;
    }

    /** Solves exp(y) = x by Halley's iteration, which triples the correct bits, from an estimate in doubles. */
    private static BigFloat log(BigFloat x) {
        if (x.signum() <= 0) {
            return BigFloat.nan(x.bits);
        }
        BigFloat excess = x.minus(x.like(1));
        if (excess.log2() < -REDUCTION) {
            return log1p(excess);
        }
        BigFloat y = x.like(x.log2() * Math.log(2));
        for (int correct = 24; correct < x.bits; correct *= 3) {
            BigFloat power = exp(y);
            y = y.plus(x.minus(power).over(x.plus(power)).scalb(1));
        }
        return y;
    }

    private static BigFloat log1p(BigFloat x) {
        if (x.log2() < -REDUCTION) {
            return series(x, n -> x.times(x.like(-n)).over(x.like(n + 1)));
        }
        return log(x.plus(x.like(1)));
    }

    private static BigFloat sigmoid(BigFloat x) {
        BigFloat decay = exp(x.signum() < 0 ? x : x.negate());
        return (x.signum() < 0 ? decay : x.like(1)).over(decay.plus(x.like(1)));
    }

    private static BigFloat sin(BigFloat x) {
        BigFloat turn = pi(x.bits).scalb(1);
        BigFloat angle = x.minus(turn.times(x.over(turn).plus(x.like(0.5)).floor()));
        BigFloat square = angle.times(angle);
        return series(angle, n -> square.over(x.like(-2.0 * n * (2 * n + 1))));
    }

    private static BigFloat cos(BigFloat x) {
        return sin(x.plus(pi(x.bits).scalb(-1)));
    }

    /** Halves the angle until its series converges quickly, and doubles the sum as often. */
    private static BigFloat atan(BigFloat x) {
        BigFloat one = x.like(1);
        BigFloat reduced = x;
        int halvings = 0;
        while (reduced.log2() > -REDUCTION) {
            halvings++;
            reduced = reduced.over(one.plus(one.plus(reduced.times(reduced)).sqrt()));
        }
        BigFloat square = reduced.times(reduced);
        return series(reduced, n -> square.times(x.like(1.0 - 2 * n)).over(x.like(2.0 * n + 1)))
                .scalb(halvings);
    }

    private static BigFloat atan2(BigFloat y, BigFloat x) {
        if (x.isNaN() || y.isNaN() || x.signum() > 0) {
            return atan(y.over(x));
        }
        if (x.signum() == 0) {
            return pi(y.bits).times(y.like(y.signum() / 2.0));
        }
        BigFloat halfTurn = pi(y.bits).times(y.like(y.signum() < 0 ? -1 : 1));
        return atan(y.over(x)).plus(halfTurn);
    }

    /**
     * Far from zero, the asymptotic series reaches full precision before it diverges. Nearer, the series of erf is
     * used, with further bits for what 1 - erf cancels.
     */
    private static BigFloat erfc(BigFloat a) {
        double lost = Math.pow(a.doubleValue(), 2) / Math.log(2);
        boolean far = lost > a.bits + GUARD_BITS;
        BigFloat x = a.withBits(a.bits + (far ? 0 : (int) lost));
        BigFloat square = x.times(x);
        BigFloat factor = exp(square.negate()).over(pi(x.bits).sqrt());
        if (far) {
            return factor.times(series(x.like(1).over(x), n -> x.like(0.5 - n).over(square)))
                    .plus(x.like(x.signum() < 0 ? 2 : 0));
        }
        return x.like(1).minus(factor.scalb(1).times(series(x, n -> square.over(x.like(n + 0.5)))));
    }
}
