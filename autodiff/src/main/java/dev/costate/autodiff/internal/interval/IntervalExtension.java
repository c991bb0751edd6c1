package dev.costate.autodiff.internal.interval;

import static dev.costate.autodiff.Functions.PI;
import static dev.costate.autodiff.Functions.abs;
import static dev.costate.autodiff.Functions.array;
import static dev.costate.autodiff.Functions.atan2;
import static dev.costate.autodiff.Functions.clamp;
import static dev.costate.autodiff.Functions.constant;
import static dev.costate.autodiff.Functions.floor;
import static dev.costate.autodiff.Functions.where;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.Functions;
import dev.costate.autodiff.internal.ExprNode;
import dev.costate.autodiff.internal.Graph;
import dev.costate.autodiff.internal.Nodes;
import dev.costate.autodiff.internal.Op;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.function.UnaryOperator;

/** Interval arithmetic, as a transform from one graph to another: it bounds expressions whose variables lie in intervals. */
public final class IntervalExtension {
    private final Map<ExprNode, Enclosure> bounds = new HashMap<>();
    private final Map<Expr, Expr> magnitudes;

    private IntervalExtension(Map<Expr, Expr> magnitudes) {
        this.magnitudes = magnitudes;
    }

    /**
     * Bounds each expression where it is defined. An outside operation cannot be bounded, so it must not read a range.
     *
     * @param ranges the variables that lie in intervals; all others are exact
     * @param magnitudes for an array of weights, a variable that holds their absolute values, which saves computing those
     *     in every lane
     */
    public static List<Enclosure> of(List<Expr> expressions, Map<Expr, Enclosure> ranges, Map<Expr, Expr> magnitudes) {
        var transform = new IntervalExtension(magnitudes);
        ranges.forEach((variable, range) -> transform.bounds.put(ExprNode.of(variable), range));
        List<ExprNode> roots = Graph.share(expressions);
        List<ExprNode> order = Graph.order(roots);
        Set<ExprNode> uncertain = Graph.dependents(order, ranges.keySet());
        for (ExprNode node : order) {
            if (uncertain.contains(node) && node.op() != Op.VARIABLE) {
                transform.bounds.put(node, transform.bound(node));
            }
        }
        return roots.stream().map(transform::get).toList();
    }

    private Enclosure get(ExprNode node) {
        Enclosure known = bounds.get(node);
        return known == null ? Enclosure.point(node) : known;
    }

    private Enclosure bound(ExprNode node) {
        Enclosure a = get(node.operand(0));
        Enclosure b = get(node.operand(node.arity() > 1 ? 1 : 0));
        UnaryOperator<Expr> function = end -> Nodes.rebuild(node, new ExprNode[] {ExprNode.of(end)});
        Enclosure result = switch (node.op()) {
            case ADD -> a.plus(b);
            case SUB -> a.plus(b.negate());
            case MUL -> node.operand(0) == node.operand(1) ? squared(a) : a.times(b);
            case FMA -> a.times(b).plus(get(node.operand(2)));
            case MASKED_MUL -> Enclosure.select(a.isZero(), Enclosure.point(constant(0)), a.times(b));
            case DIV -> a.over(b);
            case POW -> power(a, b);
            case EXP, ATAN, SINH, TANH, SIGMOID, SOFTPLUS, SIGN, FLOOR, COPY, ELEMENT, SUM -> a.mapIncreasing(function);
            case NEG, ERFC -> a.mapDecreasing(function);
            case SQRT, LOG, LOG10 -> a.from(0).mapIncreasing(function);
            case ASIN -> a.from(-1).upTo(1).mapIncreasing(function);
            case ACOS -> a.from(-1).upTo(1).mapDecreasing(function);
            case SIN -> sinusoid(a, function, Math.PI / 2);
            case COS -> sinusoid(a, function, 0);
            case TAN ->
                Enclosure.select(
                        containsPhase(a, Math.PI / 2, Math.PI), Enclosure.everything(), a.mapIncreasing(function));
            case ATAN2 -> angle(a, b);
            case ABS -> a.magnitude();
            case COSH -> a.magnitude().mapIncreasing(function);
            case HYPOT -> a.magnitude().mapIncreasing(b.magnitude(), Functions::hypot);
            case MIN -> a.mapIncreasing(b, Functions::min);
            case MAX -> a.mapIncreasing(b, Functions::max);
            case LESS, LESS_EQUAL ->
                new Enclosure(
                        Nodes.apply(node.op(), a.upper(), b.lower()), Nodes.apply(node.op(), a.lower(), b.upper()));
            // Values that vary are equal only at isolated points, which count for nothing.
            case EQUAL -> Enclosure.point(a.plus(b.negate()).isZero());
            case WHERE -> selection(a, b, get(node.operand(2)));
            case PACK -> new Enclosure(pack(node, Enclosure::lower), pack(node, Enclosure::upper));
            case DENSE, TRANSPOSED -> product(node, a, b);
            default -> throw new IllegalArgumentException(node.op() + " cannot be bounded");
        };
        return result.mapIncreasing(end -> Nodes.widen(ExprNode.of(end), node.width()));
    }

    private static Enclosure squared(Enclosure base) {
        return base.magnitude().mapIncreasing(Functions::square);
    }

    private static Enclosure power(Enclosure base, Enclosure exponent) {
        Enclosure powers = power(base, exponent.lower());
        return exponent.isPoint() ? powers : powers.hull(power(base, exponent.upper()));
    }

    /** A power is monotonic on either side of zero, so its extremes lie at the ends or there. */
    private static Enclosure power(Enclosure base, Expr exponent) {
        Expr nearestZero = clamp(constant(0), base.lower(), base.upper()).pow(exponent);
        Expr first = base.lower().pow(exponent);
        // A fractional power of a negative end is NaN. The domain then starts at zero.
        Enclosure values = Enclosure.point(where(first.equalTo(first), first, nearestZero))
                .hull(Enclosure.point(nearestZero))
                .hull(Enclosure.point(base.upper().pow(exponent)));
        return Enclosure.select(base.containsZero().and(exponent.lessThan(0)), Enclosure.everything(), values);
    }

    /** Bounds a sine or cosine that has a crest at this phase. */
    private static Enclosure sinusoid(Enclosure phase, UnaryOperator<Expr> function, double crest) {
        Enclosure ends =
                Enclosure.point(function.apply(phase.lower())).hull(Enclosure.point(function.apply(phase.upper())));
        return new Enclosure(
                where(containsPhase(phase, crest + Math.PI, 2 * Math.PI), constant(-1), ends.lower()),
                where(containsPhase(phase, crest, 2 * Math.PI), constant(1), ends.upper()));
    }

    /** Whether an interval holds this place, give or take whole periods. */
    private static Expr containsPhase(Enclosure phase, double place, double period) {
        Enclosure periods = phase.mapIncreasing(end -> floor(end.minus(place).over(period)));
        return periods.lower().lessThan(periods.upper());
    }

    /** Unless a box containsPhase the negative x axis or the origin, its extreme angles are those of its corners. */
    private static Enclosure angle(Enclosure y, Enclosure x) {
        Enclosure corners = Enclosure.point(atan2(y.lower(), x.lower()))
                .hull(Enclosure.point(atan2(y.lower(), x.upper())))
                .hull(Enclosure.point(atan2(y.upper(), x.lower())))
                .hull(Enclosure.point(atan2(y.upper(), x.upper())));
        return Enclosure.select(
                y.containsZero().and(x.lower().lessThan(0)), Enclosure.around(constant(0), PI), corners);
    }

    private static Enclosure selection(Enclosure condition, Enclosure ifTrue, Enclosure ifFalse) {
        if (condition.isPoint()) {
            return Enclosure.select(condition.lower(), ifTrue, ifFalse);
        }
        Enclosure mayBeTrue = Enclosure.select(condition.containsZero(), ifTrue.hull(ifFalse), ifTrue);
        return Enclosure.select(condition.isZero(), ifFalse, mayBeTrue);
    }

    private Expr pack(ExprNode array, Function<Enclosure, Expr> end) {
        List<Expr> ends = new ArrayList<>();
        for (int i = 0; i < array.arity(); i++) {
            ends.add(end.apply(get(array.operand(i))));
        }
        return array(ends);
    }

    /** A matrix carries the middle of its input along, and its absolute values carry the radius. */
    private Enclosure product(ExprNode layer, Enclosure weights, Enclosure input) {
        Expr middle = layer.with(new ExprNode[] {ExprNode.of(weights.middle()), ExprNode.of(input.middle())});
        Expr sizes = magnitudes.getOrDefault(weights.middle(), abs(weights.middle()));
        Expr radius = Nodes.withoutBiases(layer, ExprNode.of(sizes), ExprNode.of(input.radius()));
        if (!weights.isPoint()) {
            ExprNode largestInput = ExprNode.of(input.magnitude().upper());
            radius = radius.plus(layer.with(new ExprNode[] {ExprNode.of(weights.radius()), largestInput}));
        }
        return Enclosure.around(middle, radius);
    }
}
