package dev.costate.ode.internal.precise;

import static dev.costate.autodiff.Functions.variable;

import dev.costate.autodiff.Derivatives;
import dev.costate.autodiff.Expr;
import dev.costate.autodiff.internal.Graph;
import dev.costate.autodiff.internal.Node;
import dev.costate.autodiff.internal.Nodes;
import dev.costate.autodiff.internal.Op;
import dev.costate.autodiff.internal.Switches;
import dev.costate.ode.ModelException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.IntStream;

/**
 * Graphs as scalar terms that carry Taylor coefficients (Jorba and Zou, Experimental Mathematics 14, 2005). An elementary
 * function's coefficients follow from y' = f'(a) a', with f' taken from the graph's own derivative rule.
 */
final class Tape {
    /** One scalar. The caller sets the coefficients of an input. */
    static final class Term {
        final Real[] coefficients;

        private final Op op;
        private final List<Term> operands;
        private final boolean varies;
        /** For an elementary function, its derivative in each operand. */
        private final List<Term> slopes = new ArrayList<>();

        private Term(Op op, List<Term> operands, boolean varies, int order, Real zero) {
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

    private static final Set<Op> STEPWISE = Set.of(Op.LESS, Op.LESS_EQUAL, Op.EQUAL, Op.SIGN, Op.FLOOR);

    final Real[] integers;

    private final Numbers numbers;
    private final int order;
    private final List<Term> sequence = new ArrayList<>();
    private final Map<List<Object>, Term> known = new HashMap<>();
    private final Map<Node, List<Term>> translated = new HashMap<>();
    private final Set<Term> constants = new HashSet<>();

    Tape(Numbers numbers, int order) {
        this.numbers = numbers;
        this.order = order;
        integers = IntStream.rangeClosed(0, order + 2).mapToObj(numbers::of).toArray(Real[]::new);
    }

    /** One that does not vary changes only between steps. */
    Term input(Expr variable, boolean varies) {
        var term = new Term(Op.VARIABLE, List.of(), varies, order, integers[0]);
        translated.put(Node.of(variable), List.of(term));
        return term;
    }

    /** Gives a variable's elements their values for good. */
    void fix(Expr variable, double... values) {
        translated.put(
                Node.of(variable),
                Arrays.stream(values)
                        .mapToObj(value -> constant(numbers.of(value)))
                        .toList());
    }

    /** For scalar expressions. */
    List<Term> terms(List<Expr> expressions) {
        return translate(Switches.withKinksAsSwitches(expressions), translated);
    }

    /** Computes one coefficient of every term, from the inputs' up to that one. */
    void sweep(int k) {
        for (Term term : sequence) {
            if (k == 0 || term.varies) {
                term.coefficients[k] = coefficient(term, k);
            }
        }
    }

    private List<Term> translate(List<? extends Expr> roots, Map<Node, List<Term>> done) {
        for (Node node : Graph.order(roots)) {
            if (!done.containsKey(node)) {
                done.put(
                        node,
                        elements(
                                node,
                                IntStream.range(0, node.arity())
                                        .mapToObj(i -> Objects.requireNonNull(done.get(node.operand(i))))
                                        .toList()));
            }
        }
        return roots.stream()
                .map(root -> Objects.requireNonNull(done.get(Node.of(root))).get(0))
                .toList();
    }

    private List<Term> elements(Node node, List<List<Term>> operands) {
        return switch (node.op()) {
            case CONSTANT -> List.of(constant(numbers.constant(node)));
            case PACK -> operands.stream().map(operand -> operand.get(0)).toList();
            case ELEMENT -> List.of(operands.get(0).get(node.index()));
            case SUM ->
                List.of(operands.get(0).stream()
                        .reduce((a, b) -> term(Op.ADD, a, b))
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
                        .mapToObj(i -> term(
                                node.op(),
                                operands.stream()
                                        .map(operand -> operand.get(Math.min(i, operand.size() - 1)))
                                        .toArray(Term[]::new)))
                        .toList();
        };
    }

    private Term product(Node node, List<Term> weights, List<Term> input, int output) {
        int columns = node.shape().inputs();
        Term sum =
                node.shape().biased() ? weights.get(node.shape().outputs() * columns + output) : constant(integers[0]);
        for (int i = 0; i < input.size(); i++) {
            sum = term(
                    Op.ADD,
                    sum,
                    term(
                            Op.MUL,
                            weights.get(node.op() == Op.DENSE ? output * columns + i : i * columns + output),
                            input.get(i)));
        }
        return sum;
    }

    private Term constant(Real value) {
        var term = new Term(Op.CONSTANT, List.of(), false, order, integers[0]);
        term.coefficients[0] = value;
        constants.add(term);
        return term;
    }

    private Term term(Op op, Term... operands) {
        Term a = operands[0];
        Term b = operands[Math.min(1, operands.length - 1)];
        return switch (op) {
            case COPY -> a;
            case FMA -> term(Op.ADD, term(Op.MUL, a, b), operands[2]);
            case MASKED_MUL -> term(Op.MUL, a, b);
            case HYPOT -> term(Op.SQRT, term(Op.ADD, term(Op.MUL, a, a), term(Op.MUL, b, b)));
            case POW -> power(a, b);
            default -> interned(op, List.of(operands));
        };
    }

    private Term power(Term base, Term exponent) {
        double whole = constants.contains(exponent)
                        && exponent.value()
                                .toBig()
                                .minus(exponent.value().toBig().floor())
                                .isZero()
                ? exponent.value().toBig().doubleValue()
                : Double.NaN;
        if (!(Math.abs(whole) < Integer.MAX_VALUE)) {
            return term(Op.EXP, term(Op.MUL, exponent, term(Op.LOG, base)));
        }
        Term product = constant(integers[1]);
        Term square = base;
        for (int rest = (int) Math.abs(whole); rest > 0; rest >>= 1) {
            product = (rest & 1) == 0 ? product : term(Op.MUL, product, square);
            square = rest == 1 ? square : term(Op.MUL, square, square);
        }
        return whole < 0 ? term(Op.DIV, constant(integers[1]), product) : product;
    }

    private Term interned(Op op, List<Term> operands) {
        Term term = known.get(List.of(op, operands));
        if (term == null) {
            term = new Term(
                    op,
                    operands,
                    !STEPWISE.contains(op) && operands.stream().anyMatch(operand -> operand.varies),
                    order,
                    integers[0]);
            known.put(List.of(op, operands), term);
            if (constants.containsAll(operands)) {
                term.coefficients[0] = coefficient(term, 0);
                constants.add(term);
            } else {
                sequence.add(term);
            }
            if (term.varies && op.compareTo(Op.SQRT) >= 0 && op.compareTo(Op.ERFC) <= 0) {
                addSlopes(term);
            }
        }
        return term;
    }

    private void addSlopes(Term function) {
        List<Expr> arguments =
                function.operands.stream().map(operand -> variable("argument")).toList();
        Map<Node, List<Term>> done = new HashMap<>();
        IntStream.range(0, arguments.size())
                .forEach(i -> done.put(Node.of(arguments.get(i)), List.of(function.operands.get(i))));
        function.slopes.addAll(translate(
                Derivatives.gradient(Nodes.apply(function.op, arguments.toArray(new Expr[0])), arguments), done));
    }

    private Real coefficient(Term term, int k) {
        Term first = term.operands.get(0);
        Term second = term.operands.get(Math.min(1, term.operands.size() - 1));
        Real[] a = first.coefficients;
        Real[] b = second.coefficients;
        return switch (term.op) {
            case ADD -> a[k].plus(b[k]);
            case SUB -> a[k].minus(b[k]);
            case NEG -> a[k].negate();
            case MUL -> convolution(a, b, second.varies ? 0 : k, first.varies ? k : 0, k);
            case DIV ->
                a[k].minus(convolution(b, term.coefficients, 1, second.varies ? k : 0, k))
                        .over(b[0]);
            case WHERE -> term.operands.get(a[0].isZero() ? 2 : 1).coefficients[k];
            case LESS -> integers[b[0].minus(a[0]).signum() > 0 ? 1 : 0];
            case LESS_EQUAL ->
                integers[b[0].minus(a[0]).signum() > 0 || b[0].minus(a[0]).isZero() ? 1 : 0];
            case EQUAL -> integers[b[0].minus(a[0]).isZero() ? 1 : 0];
            case SIGN -> a[0].isNaN() ? a[0] : numbers.of(a[0].signum());
            case FLOOR -> numbers.of(a[0].toBig().floor());
            default -> k == 0 ? numbers.of(BigFunctions.apply(term.op, a[0].toBig(), b[0].toBig())) : chained(term, k);
        };
    }

    private Real convolution(Real[] a, Real[] b, int from, int to, int k) {
        Real sum = integers[0];
        for (int j = from; j <= to; j++) {
            sum = sum.plus(a[j].times(b[k - j]));
        }
        return sum;
    }

    private Real chained(Term term, int k) {
        Real sum = integers[0];
        for (int operand = 0; operand < term.slopes.size(); operand++) {
            Real[] argument = term.operands.get(operand).coefficients;
            for (int j = 1; j <= k; j++) {
                sum = argument[j].isZero()
                        ? sum
                        : sum.plus(argument[j].times(integers[j]).times(term.slopes.get(operand).coefficients[k - j]));
            }
        }
        return sum.over(integers[k]);
    }
}
