package dev.costate.autodiff.internal.formula;

import dev.costate.autodiff.Expr;
import java.util.List;
import java.util.function.Function;

/** One step of a parsed formula. The steps run on a stack, so a long formula needs no deep recursion. */
public sealed interface Postfix {
    /** Pushes the value of a name. */
    record Name(String text, int position) implements Postfix {}

    /** Replaces the top {@code arguments} values with a function of them. */
    record Apply(int arguments, Function<List<Expr>, Expr> function) implements Postfix {}
}
