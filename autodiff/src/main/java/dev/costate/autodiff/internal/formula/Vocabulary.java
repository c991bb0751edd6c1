package dev.costate.autodiff.internal.formula;

import static dev.costate.autodiff.Functions.clamp;
import static dev.costate.autodiff.Functions.norm;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.Functions;
import dev.costate.autodiff.internal.Nodes;
import dev.costate.autodiff.internal.Op;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;

/** The constants and functions that every formula knows. */
public final class Vocabulary {
    /** A function and how many arguments it takes. */
    public record Signature(int fewest, int most, Function<List<Expr>, Expr> function) {}

    public static final Map<String, Expr> CONSTANTS =
            Collections.unmodifiableMap(new TreeMap<>(Map.of("pi", Functions.PI, "deg", Functions.PI.over(180))));

    public static final Map<String, Signature> FUNCTIONS = functions();

    private Vocabulary() {}

    private static Map<String, Signature> functions() {
        Map<String, Signature> functions = new TreeMap<>();
        List<Op> operations = List.of(
                Op.SIN,
                Op.COS,
                Op.TAN,
                Op.ASIN,
                Op.ACOS,
                Op.ATAN,
                Op.ATAN2,
                Op.SINH,
                Op.COSH,
                Op.TANH,
                Op.EXP,
                Op.LOG,
                Op.LOG10,
                Op.SQRT,
                Op.ABS,
                Op.SIGN,
                Op.FLOOR,
                Op.HYPOT,
                Op.SIGMOID,
                Op.SOFTPLUS,
                Op.ERFC,
                Op.WHERE);
        for (Op op : operations) {
            functions.put(
                    op.label(), new Signature(op.arity(), op.arity(), a -> Nodes.apply(op, a.toArray(new Expr[0]))));
        }
        for (Op op : List.of(Op.MIN, Op.MAX)) {
            functions.put(op.label(), new Signature(2, Integer.MAX_VALUE, a -> reduce(op, a)));
        }
        functions.put("noevent", new Signature(1, 1, a -> Functions.noEvent(a.get(0))));
        functions.put("wrap", new Signature(1, 1, a -> Functions.wrap(a.get(0))));
        functions.put("clamp", new Signature(3, 3, a -> clamp(a.get(0), a.get(1), a.get(2))));
        functions.put("norm", new Signature(1, Integer.MAX_VALUE, a -> norm(a.toArray(new Expr[0]))));
        return Collections.unmodifiableMap(functions);
    }

    private static Expr reduce(Op op, List<Expr> arguments) {
        Expr result = arguments.get(0);
        for (Expr argument : arguments.subList(1, arguments.size())) {
            result = Nodes.apply(op, result, argument);
        }
        return result;
    }
}
