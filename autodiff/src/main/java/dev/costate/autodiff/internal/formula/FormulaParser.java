package dev.costate.autodiff.internal.formula;

import static dev.costate.autodiff.internal.Nodes.constant;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.FormulaException;
import dev.costate.autodiff.Lookup;
import dev.costate.autodiff.internal.ExprNode;
import dev.costate.autodiff.internal.Nodes;
import dev.costate.autodiff.internal.Op;
import dev.costate.common.Suggestions;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;

/** Recursive descent over Python's precedence levels, from {@code or} down to a single value. */
public final class FormulaParser {
    private static final int MAX_NESTING = 200;
    private static final int MAX_LENGTH = 200_000;
    private static final Set<String> COMPARISONS = Set.of("<", "<=", ">", ">=", "==", "!=");

    private final String text;
    private final Tokenizer tokens;
    private final Map<String, Lookup> tables;
    private final List<Postfix> program = new ArrayList<>();
    private int nesting;

    private FormulaParser(String text, Map<String, Lookup> tables) {
        this.tables = tables;
        this.text = text;
        this.tokens = new Tokenizer(text);
    }

    public static List<Postfix> parse(String text, Map<String, Lookup> tables) {
        if (text.length() > MAX_LENGTH) {
            throw new FormulaException(
                    "the formula is longer than the limit of " + MAX_LENGTH + " characters", text, MAX_LENGTH);
        }
        FormulaParser parser = new FormulaParser(text, tables);
        parser.disjunction();
        if (parser.tokens.kind() != Tokenizer.Kind.END) {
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
        while (true) {
            if (tokens.accept("+")) {
                product();
                emit(Op.ADD);
            } else if (tokens.accept("-")) {
                product();
                emit(Op.SUB);
            } else {
                return;
            }
        }
    }

    private void product() {
        signed();
        while (true) {
            if (tokens.accept("*")) {
                signed();
                emit(Op.MUL);
            } else if (tokens.accept("/")) {
                signed();
                emit(Op.DIV);
            } else {
                return;
            }
        }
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
        if (tokens.kind() == Tokenizer.Kind.NUMBER) {
            Expr number = Nodes.decimal(token.replace("_", ""));
            if (Double.isInfinite(ExprNode.of(number).value())) {
                throw tokens.error("the number " + token + " is too large");
            }
            tokens.advance();
            emit(0, none -> number);
        } else if (tokens.kind() == Tokenizer.Kind.NAME) {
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
        Vocabulary.Signature signature = signature(name, position);
        int count = arguments();
        if (count < signature.fewest() || count > signature.most()) {
            String expected = (signature.most() > signature.fewest() ? "at least " : "") + signature.fewest();
            String noun = signature.fewest() == 1 ? " argument" : " arguments";
            throw new FormulaException(name + " takes " + expected + noun + ", not " + count, text, position);
        }
        emit(count, signature.function());
    }

    /** The table of this name, or else the function. */
    private Vocabulary.Signature signature(String name, int position) {
        Lookup table = tables.get(name);
        if (table != null) {
            return new Vocabulary.Signature(
                    table.arguments(), table.arguments(), arguments -> table.apply(arguments.toArray(new Expr[0])));
        }
        Vocabulary.Signature function = Vocabulary.FUNCTIONS.get(name);
        if (function == null) {
            List<String> known = new ArrayList<>(tables.keySet());
            known.addAll(Vocabulary.FUNCTIONS.keySet());
            throw new FormulaException(Suggestions.unknown("function", name, known), text, position);
        }
        return function;
    }

    /** Reads a call's arguments and its closing bracket, and returns how many arguments there were. */
    private int arguments() {
        int count = 0;
        if (!tokens.token().equals(")")) {
            do {
                disjunction();
                count++;
            } while (tokens.accept(","));
        }
        close();
        return count;
    }

    private void close() {
        if (!tokens.accept(")")) {
            throw unexpected("')'");
        }
    }

    private FormulaException unexpected(String expected) {
        String found = tokens.kind() == Tokenizer.Kind.END ? "the formula ends" : "found '" + tokens.token() + "'";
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
