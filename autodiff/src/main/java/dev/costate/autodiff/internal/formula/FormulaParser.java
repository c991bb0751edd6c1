package dev.costate.autodiff.internal.formula;

import static dev.costate.autodiff.internal.Nodes.constant;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.FormulaException;
import dev.costate.autodiff.Lookup;
import dev.costate.autodiff.internal.Node;
import dev.costate.autodiff.internal.Nodes;
import dev.costate.autodiff.internal.Op;
import dev.costate.autodiff.internal.Spelling;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Recursive descent over Python's precedence levels, from {@code or} down to a single value. */
public final class FormulaParser {
    private static final int MAX_NESTING = 200;
    private static final int MAX_LENGTH = 200_000;
    private static final Set<String> COMPARISONS = Set.of("<", "<=", ">", ">=", "==", "!=");

    private final String text;
    private final Tokens tokens;
    private final Map<String, Lookup> tables;
    private final List<Postfix> program = new ArrayList<>();
    private int nesting;

    private FormulaParser(String text, Map<String, Lookup> tables) {
        this.tables = tables;
        this.text = text;
        this.tokens = new Tokens(text);
    }

    public static List<Postfix> parse(String text, Map<String, Lookup> tables) {
        if (text.length() > MAX_LENGTH) {
            throw new FormulaException(
                    "the formula is longer than the limit of " + MAX_LENGTH + " characters", text, MAX_LENGTH);
        }
        FormulaParser parser = new FormulaParser(text, tables);
        parser.disjunction();
        if (parser.tokens.kind() != Tokens.Kind.END) {
            throw parser.unexpected("an operator");
        }
        return parser.program;
    }

    private void disjunction() {
        conjunction();
        while (tokens.accept("or")) {
            conjunction();
            emit(2, a -> a.get(0).or(a.get(1)));
        }
    }

    private void conjunction() {
        negation();
        while (tokens.accept("and")) {
            negation();
            emit(2, a -> a.get(0).and(a.get(1)));
        }
    }

    private void negation() {
        int count = 0;
        while (tokens.accept("not")) {
            count++;
        }
        comparison();
        for (int i = 0; i < count; i++) {
            emit(1, a -> a.get(0).not());
        }
    }

    private void comparison() {
        sum();
        List<String> symbols = new ArrayList<>();
        while (COMPARISONS.contains(tokens.token())) {
            symbols.add(tokens.token());
            tokens.advance();
            sum();
        }
        if (!symbols.isEmpty()) {
            emit(symbols.size() + 1, operands -> chain(symbols, operands));
        }
    }

    /** As in Python, {@code a < b < c} means {@code a < b and b < c}. */
    private static Expr chain(List<String> symbols, List<Expr> operands) {
        Expr all = constant(1);
        for (int i = 0; i < symbols.size(); i++) {
            Expr left = operands.get(i);
            Expr right = operands.get(i + 1);
            all = all.and(
                    switch (symbols.get(i)) {
                        case "<" -> left.lessThan(right);
                        case "<=" -> left.atMost(right);
                        case ">" -> left.greaterThan(right);
                        case ">=" -> left.atLeast(right);
                        case "==" -> left.equalTo(right);
                        default -> left.equalTo(right).not();
                    });
        }
        return all;
    }

    private void sum() {
        product();
        for (Op op = either("+", Op.ADD, "-", Op.SUB); op != null; op = either("+", Op.ADD, "-", Op.SUB)) {
            product();
            emit(op);
        }
    }

    private void product() {
        signed();
        for (Op op = either("*", Op.MUL, "/", Op.DIV); op != null; op = either("*", Op.MUL, "/", Op.DIV)) {
            signed();
            emit(op);
        }
    }

    private @Nullable Op either(String firstSymbol, Op first, String secondSymbol, Op second) {
        if (tokens.accept(firstSymbol)) {
            return first;
        }
        return tokens.accept(secondSymbol) ? second : null;
    }

    /** Every recursion passes through here, so this is where nesting is limited. */
    private void signed() {
        if (++nesting > MAX_NESTING) {
            throw tokens.error("nested more than " + MAX_NESTING + " levels deep; name some parts as signals");
        }
        if (tokens.accept("-")) {
            signed();
            emit(Op.NEG);
        } else if (tokens.accept("+")) {
            signed();
        } else {
            value();
            if (tokens.accept("**") || tokens.accept("^")) {
                signed();
                emit(Op.POW);
            }
        }
        nesting--;
    }

    private void value() {
        String token = tokens.token();
        int position = tokens.position();
        if (tokens.kind() == Tokens.Kind.NUMBER) {
            Expr number = Nodes.decimal(token.replace("_", ""));
            if (Double.isInfinite(Node.of(number).value())) {
                throw tokens.error("the number " + token + " is too large");
            }
            tokens.advance();
            emit(0, none -> number);
        } else if (tokens.kind() == Tokens.Kind.NAME) {
            tokens.advance();
            if (tokens.accept("(")) {
                call(token, position);
            } else {
                program.add(new Postfix.Name(token, position));
            }
        } else if (tokens.accept("(")) {
            disjunction();
            close();
        } else {
            throw unexpected("a number, a name or '('");
        }
    }

    private void call(String name, int position) {
        Lookup table = tables.get(name);
        Vocabulary.Signature signature = table == null
                ? Vocabulary.FUNCTIONS.get(name)
                : new Vocabulary.Signature(
                        table.arguments(), table.arguments(), arguments -> table.apply(arguments.toArray(new Expr[0])));
        if (signature == null) {
            throw new FormulaException(
                    Spelling.unknown(
                            "function",
                            name,
                            Stream.concat(tables.keySet().stream(), Vocabulary.FUNCTIONS.keySet().stream())
                                    .toList()),
                    text,
                    position);
        }
        int count = 0;
        while (!tokens.token().equals(")") && (count == 0 || tokens.accept(","))) {
            disjunction();
            count++;
        }
        close();
        if (count < signature.fewest() || count > signature.most()) {
            String expected = (signature.most() > signature.fewest() ? "at least " : "") + signature.fewest();
            throw new FormulaException(
                    name + " takes " + expected + (signature.fewest() == 1 ? " argument" : " arguments") + ", not "
                            + count,
                    text,
                    position);
        }
        emit(count, signature.function());
    }

    private void close() {
        if (!tokens.accept(")")) {
            throw unexpected("')'");
        }
    }

    private FormulaException unexpected(String expected) {
        String found = tokens.kind() == Tokens.Kind.END ? "the formula ends" : "found '" + tokens.token() + "'";
        String hint = switch (tokens.token()) {
            case "if" -> "; write where(condition, a, b)";
            case "//" -> "; write floor(a/b)";
            default -> "";
        };
        return tokens.error("expected " + expected + ", but " + found + hint);
    }

    private void emit(Op op) {
        emit(op.arity(), a -> Nodes.apply(op, a.toArray(new Expr[0])));
    }

    private void emit(int arguments, Function<List<Expr>, Expr> function) {
        program.add(new Postfix.Apply(arguments, function));
    }
}
