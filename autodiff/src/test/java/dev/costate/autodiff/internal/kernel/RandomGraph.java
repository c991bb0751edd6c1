package dev.costate.autodiff.internal.kernel;

import static dev.costate.autodiff.Functions.array;
import static dev.costate.autodiff.Functions.constant;
import static dev.costate.autodiff.Functions.variable;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.internal.Nodes;
import dev.costate.autodiff.internal.Op;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;

/** A random graph of every operation that users have, on scalars and on arrays of one width. */
final class RandomGraph {
    private static final List<Op> OPERATIONS = Arrays.stream(Op.values())
            .filter(op -> op.isElementwise() && op.compareTo(Op.FMA) <= 0 && op != Op.COPY)
            .toList();

    private static final List<Op> ARITHMETIC =
            List.of(Op.ADD, Op.SUB, Op.MUL, Op.FMA, Op.MIN, Op.MAX, Op.NEG, Op.WHERE);

    private static final double[] AWKWARD = {
        Double.NaN,
        Double.POSITIVE_INFINITY,
        Double.NEGATIVE_INFINITY,
        0.0,
        -0.0,
        0.0,
        -0.0,
        1,
        -1,
        Double.MIN_VALUE,
        -Double.MIN_NORMAL,
        Double.MAX_VALUE,
        0x1p40,
        -3e15,
        7e200
    };

    final List<Expr> shared;
    final List<Expr> fixed;
    final List<Expr> inputs;
    final List<Expr> results = new ArrayList<>();

    private final Random random;
    private final int width;
    private final List<Expr> values = new ArrayList<>();

    RandomGraph(Random random, int operations) {
        this.random = random;
        width = 2 + random.nextInt(random.nextBoolean() ? 8 : 70);
        shared = List.of(variable("shared"), variable("sharedArray", width));
        fixed = List.of(variable("fixed"), variable("fixedArray", width));
        inputs = List.of(variable("x"), variable("y"), variable("z"), variable("array", width));
        values.addAll(shared);
        values.addAll(fixed);
        values.addAll(inputs);
        for (int i = 0; i < operations; i++) {
            Expr value = next();
            values.add(value);
            if (random.nextInt(3) == 0 || i == operations - 1) {
                results.add(value);
            }
        }
    }

    /** Mostly ordinary numbers, since the awkward ones soon turn everything into NaN. */
    static double[] numbers(Random random, int count, double awkwardShare) {
        double[] numbers = new double[count];
        for (int i = 0; i < count; i++) {
            numbers[i] = random.nextDouble() < awkwardShare
                    ? AWKWARD[random.nextInt(AWKWARD.length)]
                    : random.nextGaussian();
        }
        return numbers;
    }

    private Expr next() {
        return switch (random.nextInt(20)) {
            case 0 -> operand().sum();
            case 1 -> scalar();
            case 2 -> array(Stream.generate(this::scalar).limit(width).toList());
            case 3, 4, 5, 6, 7 -> apply(OPERATIONS.get(random.nextInt(OPERATIONS.size())));
            default -> apply(ARITHMETIC.get(random.nextInt(ARITHMETIC.size())));
        };
    }

    private Expr apply(Op op) {
        return Nodes.apply(op, Stream.generate(this::operand).limit(op.arity()).toArray(Expr[]::new));
    }

    private Expr scalar() {
        Expr value = operand();
        return value.width() == 1 ? value : value.get(random.nextInt(width));
    }

    /** Operands from anywhere in the graph keep many values alive, so that registers run out. */
    private Expr operand() {
        if (random.nextInt(10) == 0) {
            return constant(numbers(random, 1, 0.2)[0]);
        }
        return values.get(random.nextInt(values.size()));
    }
}
