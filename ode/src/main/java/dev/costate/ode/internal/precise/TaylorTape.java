package dev.costate.ode.internal.precise;

import static dev.costate.autodiff.Functions.variable;

import dev.costate.autodiff.Derivatives;
import dev.costate.autodiff.Expr;
import dev.costate.autodiff.internal.ExprNode;
import dev.costate.autodiff.internal.Graph;
import dev.costate.autodiff.internal.Nodes;
import dev.costate.autodiff.internal.Op;
import dev.costate.autodiff.internal.Switches;
import dev.costate.ode.ModelException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.OptionalInt;
import java.util.Set;
import java.util.stream.IntStream;

/**
 * Graphs as a sequence of scalar operations that carry Taylor coefficients (Jorba and Zou, Experimental Mathematics 14,
 * 2005). An elementary function's coefficients follow from y' = f'(a) a', with f' taken from the graph's own derivative
 * rule.
 */
final class TaylorTape {
    /** The Taylor series of one scalar. The caller sets the coefficients of an input. */
    static final class Series {
        final Real[] coefficients;

        private final Op op;
        private final List<Series> operands;
        private final boolean varies;
        /** For an elementary function, its derivative in each operand. */
        private final List<Series> slopes = new ArrayList<>();

        private Series(Op op, List<Series> operands, boolean varies, int order, Real zero) {
            this.op = op;
            this.operands = operands;
            this.varies = varies;
            coefficients = new Real[order + 1];
            Arrays.fill(coefficients, zero);
        }

        Real value() {
            return coefficients[0];
        }
    }

    /** The operations with a Taylor series by the chain rule. Their constants lie together in {@link Op}. */
    private static final Set<Op> ELEMENTARY = EnumSet.range(Op.SQRT, Op.ERFC);

    /** The operations whose results are constant between their jumps. */
    private static final Set<Op> STEPWISE = Set.of(Op.LESS, Op.LESS_EQUAL, Op.EQUAL, Op.SIGN, Op.FLOOR);

    /** The whole numbers from 0 to a little beyond the order. */
    final Real[] integers;

    private final NumberFactory numbers;
    private final int order;

    /** The series that a sweep computes, each after its operands. Inputs and constants are not among them. */
    private final List<Series> sequence = new ArrayList<>();

    private final Map<List<Object>, Series> known = new HashMap<>();
    private final Map<ExprNode, List<Series>> translated = new HashMap<>();
    private final Set<Series> constants = new HashSet<>();

    TaylorTape(NumberFactory numbers, int order) {
        this.numbers = numbers;
        this.order = order;
        integers = IntStream.rangeClosed(0, order + 2).mapToObj(numbers::of).toArray(Real[]::new);
    }

    /**
     * Declares a scalar variable whose coefficients the caller sets. If it does not vary, it changes only between
     * steps.
     */
    Series input(Expr variable, boolean varies) {
        var series = new Series(Op.VARIABLE, List.of(), varies, order, integers[0]);
        translated.put(ExprNode.of(variable), List.of(series));
        return series;
    }

    /** Gives a variable's elements their values for good. */
    void fix(Expr variable, double... values) {
        translated.put(
                ExprNode.of(variable),
                Arrays.stream(values)
                        .mapToObj(value -> constant(numbers.of(value)))
                        .toList());
    }

    /** Adds scalar expressions to the tape, and returns their series. */
    List<Series> record(List<Expr> expressions) {
        return translate(Switches.withKinksAsSwitches(expressions), translated);
    }

    /** Computes one coefficient of every series, from the inputs' up to that one. */
    void sweep(int k) {
        for (Series series : sequence) {
            if (k == 0 || series.varies) {
                series.coefficients[k] = coefficient(series, k);
            }
        }
    }

    private List<Series> translate(List<? extends Expr> roots, Map<ExprNode, List<Series>> done) {
        for (ExprNode node : Graph.order(roots)) {
            if (!done.containsKey(node)) {
                List<List<Series>> operands = new ArrayList<>();
                for (int i = 0; i < node.arity(); i++) {
                    operands.add(Objects.requireNonNull(done.get(node.operand(i))));
                }
                done.put(node, elements(node, operands));
            }
        }
        return roots.stream()
                .map(root -> Objects.requireNonNull(done.get(ExprNode.of(root))).get(0))
                .toList();
    }

    private List<Series> elements(ExprNode node, List<List<Series>> operands) {
        return switch (node.op()) {
            case CONSTANT -> List.of(constant(numbers.constant(node)));
            case PACK -> operands.stream().map(operand -> operand.get(0)).toList();
            case ELEMENT -> List.of(operands.get(0).get(node.index()));
            case SUM ->
                List.of(operands.get(0).stream()
                        .reduce((a, b) -> apply(Op.ADD, a, b))
                        .orElseThrow());
            case DENSE, TRANSPOSED ->
                IntStream.range(0, node.width())
                        .mapToObj(i -> product(node, operands.get(0), operands.get(1), i))
                        .toList();
            case CALL, OUTER, VARIABLE ->
                throw new ModelException("extended precision cannot compute " + node
                        + ": tables and outside operations work in doubles");
            default ->
                IntStream.range(0, node.width())
                        .mapToObj(i -> elementwise(node.op(), operands, i))
                        .toList();
        };
    }

    /** One element of an operation on arrays. A scalar operand stands for all its elements. */
    private Series elementwise(Op op, List<List<Series>> operands, int element) {
        Series[] scalars = new Series[operands.size()];
        for (int i = 0; i < scalars.length; i++) {
            List<Series> operand = operands.get(i);
            scalars[i] = operand.get(Math.min(element, operand.size() - 1));
        }
        return apply(op, scalars);
    }

    /** One output of a dense layer or of its transpose. The weights lie row after row, and the biases follow them. */
    private Series product(ExprNode node, List<Series> weights, List<Series> input, int output) {
        int columns = node.shape().inputs();
        Series sum =
                node.shape().biased() ? weights.get(node.shape().outputs() * columns + output) : constant(integers[0]);
        for (int i = 0; i < input.size(); i++) {
            Series weight = weights.get(node.op() == Op.DENSE ? output * columns + i : i * columns + output);
            sum = apply(Op.ADD, sum, apply(Op.MUL, weight, input.get(i)));
        }
        return sum;
    }

    private Series constant(Real value) {
        var series = new Series(Op.CONSTANT, List.of(), false, order, integers[0]);
        series.coefficients[0] = value;
        constants.add(series);
        return series;
    }

    private Series apply(Op op, Series... operands) {
        Series a = operands[0];
        Series b = operands[Math.min(1, operands.length - 1)];
        return switch (op) {
            case COPY -> a;
            case FMA -> apply(Op.ADD, apply(Op.MUL, a, b), operands[2]);
            case MASKED_MUL -> apply(Op.MUL, a, b);
            case HYPOT -> apply(Op.SQRT, apply(Op.ADD, apply(Op.MUL, a, a), apply(Op.MUL, b, b)));
            case POW -> power(a, b);
            default -> interned(op, List.of(operands));
        };
    }

    /**
     * A whole power is taken by repeated squaring, which unlike the logarithm allows a base that is zero or negative.
     */
    private Series power(Series base, Series exponent) {
        OptionalInt whole = wholeValue(exponent);
        if (whole.isEmpty()) {
            return apply(Op.EXP, apply(Op.MUL, exponent, apply(Op.LOG, base)));
        }
        Series product = constant(integers[1]);
        Series square = base;
        for (int rest = Math.abs(whole.getAsInt()); rest > 0; rest /= 2) {
            if (rest % 2 == 1) {
                product = apply(Op.MUL, product, square);
            }
            if (rest > 1) {
                square = apply(Op.MUL, square, square);
            }
        }
        return whole.getAsInt() < 0 ? apply(Op.DIV, constant(integers[1]), product) : product;
    }

    /** The value of a series if it is a constant whole number that fits an int. */
    private OptionalInt wholeValue(Series series) {
        if (!constants.contains(series)) {
            return OptionalInt.empty();
        }
        BigFloat value = series.value().toBig();
        boolean isWhole = value.isEqualTo(value.floor()) && Math.abs(value.doubleValue()) < Integer.MAX_VALUE;
        return isWhole ? OptionalInt.of((int) value.doubleValue()) : OptionalInt.empty();
    }

    /**
     * The one series of an operation on these operands. Sharing it is what ends the recursion through derivatives, in
     * which sin needs cos, and cos needs sin again.
     */
    private Series interned(Op op, List<Series> operands) {
        List<Object> key = List.of(op, operands);
        Series existing = known.get(key);
        if (existing != null) {
            return existing;
        }
        boolean varies = !STEPWISE.contains(op) && operands.stream().anyMatch(operand -> operand.varies);
        var series = new Series(op, operands, varies, order, integers[0]);
        known.put(key, series);
        if (constants.containsAll(operands)) {
            series.coefficients[0] = coefficient(series, 0);
            constants.add(series);
        } else {
            sequence.add(series);
        }
        if (varies && ELEMENTARY.contains(op)) {
            addSlopes(series);
        }
        return series;
    }

    /**
     * Records a function's derivatives. They may follow it on the tape, since it needs only their lower coefficients.
     */
    private void addSlopes(Series function) {
        List<Expr> arguments = new ArrayList<>();
        Map<ExprNode, List<Series>> done = new HashMap<>();
        for (Series operand : function.operands) {
            Expr argument = variable("argument");
            arguments.add(argument);
            done.put(ExprNode.of(argument), List.of(operand));
        }
        Expr value = Nodes.apply(function.op, arguments.toArray(new Expr[0]));
        function.slopes.addAll(translate(Derivatives.gradient(value, arguments), done));
    }

    private Real coefficient(Series series, int k) {
        Series first = series.operands.get(0);
        Series second = series.operands.get(Math.min(1, series.operands.size() - 1));
        Real[] a = first.coefficients;
        Real[] b = second.coefficients;
        return switch (series.op) {
            case ADD -> a[k].plus(b[k]);
            case SUB -> a[k].minus(b[k]);
            case NEG -> a[k].negate();
            case MUL -> convolution(a, b, second.varies ? 0 : k, first.varies ? k : 0, k);
            case DIV ->
                a[k].minus(convolution(b, series.coefficients, 1, second.varies ? k : 0, k))
                        .over(b[0]);
            case WHERE -> series.operands.get(a[0].isZero() ? 2 : 1).coefficients[k];
            case LESS -> truth(b[0].minus(a[0]).signum() > 0);
            case LESS_EQUAL -> truth(b[0].minus(a[0]).signum() > 0 || b[0].isEqualTo(a[0]));
            case EQUAL -> truth(b[0].isEqualTo(a[0]));
            case SIGN -> a[0].isNaN() ? a[0] : numbers.of(a[0].signum());
            case FLOOR -> numbers.of(a[0].toBig().floor());
            default ->
                k == 0 ? numbers.of(BigFunctions.apply(series.op, a[0].toBig(), b[0].toBig())) : chainRule(series, k);
        };
    }

    private Real truth(boolean holds) {
        return integers[holds ? 1 : 0];
    }

    /** The sum of a[j] b[k - j] over a range of j. Callers leave out the zeros of an operand that does not vary. */
    private Real convolution(Real[] a, Real[] b, int from, int to, int k) {
        Real sum = integers[0];
        for (int j = from; j <= to; j++) {
            sum = sum.plus(a[j].times(b[k - j]));
        }
        return sum;
    }

    /** Coefficient k of an elementary function, from y' = f'(a) a' summed over its operands. */
    private Real chainRule(Series series, int k) {
        Real sum = integers[0];
        for (int operand = 0; operand < series.slopes.size(); operand++) {
            Real[] argument = series.operands.get(operand).coefficients;
            Real[] slope = series.slopes.get(operand).coefficients;
            for (int j = 1; j <= k; j++) {
                if (!argument[j].isZero()) {
                    sum = sum.plus(argument[j].times(integers[j]).times(slope[k - j]));
                }
            }
        }
        return sum.over(integers[k]);
    }
}
