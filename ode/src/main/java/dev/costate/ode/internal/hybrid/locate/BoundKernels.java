package dev.costate.ode.internal.hybrid.locate;

import static dev.costate.autodiff.Functions.constant;
import static dev.costate.autodiff.Functions.variable;

import dev.costate.autodiff.Derivatives;
import dev.costate.autodiff.Expr;
import dev.costate.autodiff.Functions;
import dev.costate.autodiff.KernelMode;
import dev.costate.autodiff.internal.ExprNode;
import dev.costate.autodiff.internal.Graph;
import dev.costate.autodiff.internal.Op;
import dev.costate.autodiff.internal.interval.Enclosure;
import dev.costate.autodiff.internal.interval.IntervalExtension;
import dev.costate.autodiff.internal.kernel.Kernel;
import dev.costate.autodiff.internal.kernel.Port;
import dev.costate.autodiff.internal.kernel.program.Lanes;
import dev.costate.ode.internal.hybrid.system.SmoothSystem;
import dev.costate.ode.internal.step.Ports;
import dev.costate.ode.internal.step.Trajectory;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;

/**
 * The code that bounds a group of root functions over a window of a step, by interval arithmetic on its interpolant.
 * Each kernel is compiled when it is first needed.
 *
 * <p>Each has the ports of {@link SmoothSystem#kernel}, in which the time is the start of the window. It also reads
 * {@link #MAGNITUDES}, {@link #WINDOW_LENGTH} and {@link LocatorKernels#STEP_RECORD}, and writes {@link Ports#RESULTS}.
 */
final class BoundKernels {
    /** The absolute values of the shared values. */
    static final Port MAGNITUDES = new Port("magnitudes of the shared values");

    /** The length of the window, which is negative in a run that goes backwards. */
    static final Port WINDOW_LENGTH = new Port("window length");

    /** The rounding of an interpolant, as a share of the sizes of its terms. */
    private static final double ROUNDING = 1e-14;

    /** What a kernel bounds. It gives a lower and an upper end for each root function in turn. */
    enum Quantity {
        /** The value over the window. */
        VALUE(0),
        /** The slope over the window, in units of the window's length. */
        SLOPE(1),
        /** The value at the start of the window, as far as the rounding of the states leaves it open. */
        NOISE(2);

        final int index;

        Quantity(int index) {
            this.index = index;
        }
    }

    /** The indices of the root functions. */
    final int[] functions;

    private final SmoothSystem system;
    private final Trajectory interpolant;
    private final Lanes lanes;
    private final KernelMode mode;
    private final List<Expr> expressions;
    private final List<Expr> record;
    private final Expr length = variable("length");
    private final Map<Expr, Expr> magnitudes = new LinkedHashMap<>();
    private final Map<Quantity, Kernel> compiled = new EnumMap<>(Quantity.class);

    /** The expressions are those of all the system's root functions, and the indices pick this group from them. */
    BoundKernels(
            SmoothSystem system,
            Trajectory interpolant,
            Lanes lanes,
            KernelMode mode,
            List<Expr> allExpressions,
            int[] functions) {
        this.system = system;
        this.interpolant = interpolant;
        this.lanes = lanes;
        this.mode = mode;
        this.functions = functions;
        record = interpolant.recordVariables();
        expressions = Arrays.stream(functions).mapToObj(allExpressions::get).toList();
        system.shared.forEach(shared -> magnitudes.put(shared, variable("magnitude", shared.width())));
    }

    /** Whether any root function reads a layer, whose bounds need the absolute values of its weights. */
    boolean readsLayers() {
        return Graph.order(expressions).stream().anyMatch(node -> node.op() == Op.DENSE);
    }

    synchronized Kernel kernel(Quantity quantity) {
        return compiled.computeIfAbsent(quantity, this::compile);
    }

    private Kernel compile(Quantity quantity) {
        Map<Expr, List<Expr>> polynomials = polynomials();
        List<Enclosure> bounds = quantity == Quantity.NOISE ? noise(polynomials) : overWindow(polynomials, quantity);
        List<Expr> ends = new ArrayList<>();
        bounds.forEach(bound -> ends.addAll(List.of(bound.lower(), bound.upper())));

        // The only states that the bounds still read are discrete, and keep one value throughout the step.
        Map<Expr, Expr> resting = new HashMap<>();
        for (int row = 0; row < system.states.size(); row++) {
            resting.put(system.states.get(row), interpolant.constantTerm(record, row));
        }
        return system.kernel(lanes)
                .shared(MAGNITUDES, List.copyOf(magnitudes.values()))
                .input(WINDOW_LENGTH, length)
                .input(LocatorKernels.STEP_RECORD, record)
                .output(Ports.RESULTS, Graph.substitute(ends, resting))
                .compile(mode);
    }

    /**
     * For time and each moving state that the expressions read, its coefficients in the fraction of the window covered.
     */
    private Map<Expr, List<Expr>> polynomials() {
        Set<Expr> read = new HashSet<>(Graph.variables(expressions));
        Expr time = system.model.time();
        Map<Expr, List<Expr>> polynomials = new LinkedHashMap<>();
        for (int row = 0; row < system.states.size(); row++) {
            if (read.contains(system.states.get(row)) && system.isContinuous(row)) {
                polynomials.put(system.states.get(row), interpolant.overWindow(record, time, length, row));
            }
        }
        polynomials.put(time, List.of(time, length));
        return polynomials;
    }

    /** The range of each expression when every moving state is uncertain by the rounding of its interpolant. */
    private List<Enclosure> noise(Map<Expr, List<Expr>> polynomials) {
        // Time is both a variable of the expressions and the start of the window, so the expressions get a new one.
        Map<Expr, Expr> renamed = new HashMap<>();
        Map<Expr, Enclosure> ranges = new HashMap<>();
        polynomials.forEach((moving, coefficients) -> {
            Expr size = coefficients.stream().map(Functions::abs).reduce(constant(0), Expr::plus);
            Expr uncertain = variable("uncertain");
            renamed.put(moving, uncertain);
            ranges.put(uncertain, Enclosure.around(coefficients.get(0), size.times(ROUNDING)));
        });
        return IntervalExtension.of(List.copyOf(Graph.substitute(expressions, renamed)), ranges, magnitudes);
    }

    /**
     * Sums and multiples of states are combined as polynomials before they are bounded. The difference of two states
     * that move together then has a narrow range, which the difference of their ranges would not.
     */
    private List<Enclosure> overWindow(Map<Expr, List<Expr>> polynomials, Quantity quantity) {
        List<Expr> parts = linearParts(polynomials.keySet());
        List<List<Expr>> byPower = coefficientsOf(parts, polynomials);
        int terms = byPower.size();

        Map<Expr, Expr> renamed = new HashMap<>();
        Map<Expr, Enclosure> ranges = new HashMap<>();
        List<Expr> values = new ArrayList<>();
        List<Expr> slopes = new ArrayList<>();
        for (int part = 0; part < parts.size(); part++) {
            List<Expr> coefficients = new ArrayList<>();
            List<Expr> ofSlope = new ArrayList<>();
            for (int power = 0; power < terms; power++) {
                coefficients.add(byPower.get(power).get(part));
                ofSlope.add(coefficients.get(power).times(power));
            }
            values.add(variable("value"));
            slopes.add(variable("slope"));
            renamed.put(parts.get(part), values.get(part));
            ranges.put(values.get(part), Enclosure.ofPolynomial(coefficients));
            ranges.put(slopes.get(part), Enclosure.ofPolynomial(ofSlope.subList(1, terms)));
        }
        List<Expr> ofParts = List.copyOf(Graph.substitute(expressions, renamed));
        return IntervalExtension.of(
                quantity == Quantity.VALUE ? ofParts : Derivatives.forward(ofParts, values, slopes),
                ranges,
                magnitudes);
    }

    /**
     * By power and part, the coefficients of linear parts. Being linear, a part maps those of the states as its
     * derivative does.
     */
    private static List<List<Expr>> coefficientsOf(List<Expr> parts, Map<Expr, List<Expr>> polynomials) {
        List<Expr> variables = List.copyOf(polynomials.keySet());
        int terms = polynomials.values().stream().mapToInt(List::size).max().orElseThrow();
        Map<Expr, Expr> atStart = new HashMap<>();
        polynomials.forEach((moving, coefficients) -> atStart.put(moving, coefficients.get(0)));
        List<List<Expr>> byPower = new ArrayList<>();
        byPower.add(List.copyOf(Graph.substitute(parts, atStart)));
        for (int power = 1; power < terms; power++) {
            List<Expr> coefficients = new ArrayList<>();
            for (List<Expr> polynomial : polynomials.values()) {
                coefficients.add(power < polynomial.size() ? polynomial.get(power) : constant(0));
            }
            byPower.add(Derivatives.forward(parts, variables, coefficients));
        }
        return byPower;
    }

    /** The largest parts of the expressions that are linear in what moves. */
    private List<Expr> linearParts(Set<Expr> moving) {
        List<ExprNode> order = Graph.order(expressions);
        Set<ExprNode> varying = Graph.dependents(order, moving);
        Set<ExprNode> nonlinear = new HashSet<>();
        Set<Expr> parts = new LinkedHashSet<>();
        for (ExprNode node : order) {
            List<ExprNode> inputs = IntStream.range(0, node.arity())
                    .mapToObj(node::operand)
                    .filter(varying::contains)
                    .toList();
            if (!inputs.isEmpty() && (inputs.stream().anyMatch(nonlinear::contains) || !isLinear(node, varying))) {
                nonlinear.add(node);
                inputs.stream().filter(input -> !nonlinear.contains(input)).forEach(parts::add);
            }
        }
        ExprNode.all(expressions).stream()
                .filter(expression -> varying.contains(expression) && !nonlinear.contains(expression))
                .forEach(parts::add);
        return List.copyOf(parts);
    }

    private static boolean isLinear(ExprNode node, Set<ExprNode> varying) {
        return node.width() == 1
                && switch (node.op()) {
                    case ADD, SUB, NEG -> true;
                    case MUL -> !varying.contains(node.operand(0)) || !varying.contains(node.operand(1));
                    case DIV -> !varying.contains(node.operand(1));
                    case WHERE -> !varying.contains(node.operand(0));
                    default -> false;
                };
    }
}
