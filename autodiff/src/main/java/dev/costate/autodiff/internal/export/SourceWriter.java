package dev.costate.autodiff.internal.export;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.Operation;
import dev.costate.autodiff.internal.ExprNode;
import dev.costate.autodiff.internal.Graph;
import dev.costate.autodiff.internal.Op;
import dev.costate.autodiff.internal.table.Knots;
import dev.costate.autodiff.internal.table.LookupRows;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Writes functions as straight-line code, with a loop for each array. */
public final class SourceWriter {
    /** A Java method cannot hold a large array's initialiser, so Java's numbers are text, in constants of a legal length. */
    private static final int LINES_IN_A_STRING = 400;

    private static final int NUMBERS_IN_A_LINE = 4;
    private static final String JAVA_NUMBERS = """
            private static double[] costate_numbers(String... parts) {
                String[] words = String.join("", parts).split(",");
                double[] numbers = new double[words.length];
                for (int i = 0; i < numbers.length; i++) numbers[i] = Double.parseDouble(words[i]);
                return numbers;
            }
            """;
    private static final String JAVA_ERFC = """
            private static double costate_erfc(double x) {
                if (x < 0) return 2 - costate_erfc(-x);
                double sum = 0;
                for (int n = 200; n > 0; n--) sum = x < 1.5 ? (1 + sum) * 2 * x * x / (2 * n + 1) : n / 2.0 / (x + sum);
                double gauss = Math.exp(-x * x) / Math.sqrt(Math.PI);
                return x < 1.5 ? 1 - 2 * x * gauss * (1 + sum) : gauss / (x + sum);
            }
            """;
    private static final String CELL = """
            %s costate_cell(%sknots, int high, double x) {
                int low = 0;
                while (low < high) {
                    int middle = (low + high) / 2;
                    if (knots[middle] <= x) low = middle + 1; else high = middle;
                }
                return x == x ? low : x;
            }
            """;

    private final SourceLanguage language;
    private final Map<Expr, double[]> parameters;
    private final Set<String> helpers = new LinkedHashSet<>();
    private final Map<Object, String> tables = new HashMap<>();
    private final StringBuilder data = new StringBuilder();
    private final StringBuilder code = new StringBuilder();
    private final Map<Expr, String> names = new HashMap<>();

    public SourceWriter(SourceLanguage language, Map<Expr, double[]> parameters) {
        this.language = language;
        this.parameters = parameters;
    }

    public String write(String className, List<ExportedFunction> functions) {
        functions.forEach(this::write);
        String heading = "/* Exported by Costate. The functions keep no state, so any thread may call them. */\n";
        String body = data + helpers.stream().map(helper -> "\n" + helper).collect(Collectors.joining()) + code;
        if (language == SourceLanguage.C) {
            return heading + "#include <math.h>\n\n" + body;
        }
        String members = "private " + className + "() {}\n\n" + body;
        String indented = members.indent(4).replaceAll("(?m) +$", "");
        return heading + "public final class " + className + " {\n" + indented + "}\n";
    }

    private void write(ExportedFunction function) {
        code.append("\n/* in: " + SourceNames.inComment(function.inputs()) + "\n   out: "
                + SourceNames.inComment(function.outputs()) + " */\n");
        code.append(format(language.function, function.name())).append(" {\n");
        names.clear();
        List<ExprNode> results = Graph.share(ExprNode.all(function.results().toList()));
        for (ExprNode node : Graph.order(results)) {
            int argument = function.arguments().toList().indexOf(node);
            names.put(node, argument >= 0 ? "in[" + argument + "]" : define(node, "v" + names.size()));
        }
        for (int i = 0; i < results.size(); i++) {
            line("out[%d] = %s;", i, names.get(results.get(i)));
        }
        code.append("}\n");
    }

    /** Writes what computes a node, and returns what stands for it. */
    private String define(ExprNode node, String name) {
        if (node.op() == Op.CONSTANT) {
            return language.number(node.value());
        }
        if (node.op() == Op.VARIABLE) {
            double[] values = Objects.requireNonNull(parameters.get(node));
            return node.width() == 1 ? language.number(values[0]) : table(node, values);
        }
        if (node.width() == 1) {
            line("double %s;", name);
        } else {
            line(language.array, name, node.width());
        }
        String loop = node.width() == 1 ? "" : "for (int i = 0; i < " + node.width() + "; i++) ";
        String index = node.width() == 1 ? "0" : "i";
        String target = node.width() == 1 ? name : name + "[i]";
        ExprNode first = node.operand(0);
        switch (node.op()) {
            case PACK ->
                IntStream.range(0, node.arity()).forEach(i -> line("%s[%d] = %s;", name, i, at(node.operand(i), "0")));
            case ELEMENT -> line("%s = %s;", name, at(first, String.valueOf(node.index())));
            case SUM ->
                line("%1$s = 0; for (int j = 0; j < %2$d; j++) %1$s += %3$s;", name, first.width(), at(first, "j"));
            case DENSE -> {
                int inputs = node.shape().inputs();
                line(
                        "%s%s = %s;",
                        loop, target, node.shape().biased() ? at(first, inputs * node.width() + " + " + index) : "0");
                line(
                        "%sfor (int j = 0; j < %d; j++) %s += %s * %s;",
                        loop, inputs, target, at(first, inputs + " * " + index + " + j"), at(node.operand(1), "j"));
            }
            case CALL -> line("%s%s = %s;", loop, target, lookUp(node.operation(), at(first, "0"), index));
            default -> {
                if (node.op() == Op.ERFC && language == SourceLanguage.JAVA) {
                    helpers.add(JAVA_ERFC);
                }
                Object[] operands = new Object[node.arity()];
                Arrays.setAll(operands, i -> at(node.operand(i), index));
                line("%s%s = %s;", loop, target, format(language.format(node.op()), operands));
            }
        }
        return name;
    }

    private String lookUp(Operation operation, String argument, String index) {
        if (operation instanceof Knots knots) {
            helpers.add(format(CELL, language.helper, language.arrayArgument));
            double[] edges =
                    IntStream.range(1, knots.cells()).mapToDouble(knots::edge).toArray();
            return format("costate_cell(%s, %d, %s)", table(knots, edges), edges.length, argument);
        }
        if (operation instanceof LookupRows rows) {
            return format(
                    "%1$s >= 0 ? %2$s[%3$d * (int) %1$s + %4$s] : %1$s",
                    argument, table(rows, rows.flattened()), rows.outputs(), index);
        }
        throw new IllegalArgumentException("the policy calls "
                + operation.getClass().getSimpleName() + ", which is Java code and cannot be exported");
    }

    /** The name of a constant array, which is written the first time that its owner asks. */
    private String table(Object owner, double[] values) {
        String name = tables.get(owner);
        if (name == null) {
            name = "costate_table" + tables.size();
            tables.put(owner, name);
            data.append(format(language.table, name, initialiser(values)));
            if (language == SourceLanguage.JAVA) {
                helpers.add(JAVA_NUMBERS);
            }
        }
        return name;
    }

    private String initialiser(double[] values) {
        StringBuilder text = new StringBuilder();
        for (int first = 0; first < values.length; first += NUMBERS_IN_A_LINE) {
            String numbers = Arrays.stream(values, first, Math.min(values.length, first + NUMBERS_IN_A_LINE))
                    .mapToObj(value -> value + ",")
                    .collect(Collectors.joining(" "));
            text.append(separatorBefore(first / NUMBERS_IN_A_LINE));
            text.append(language == SourceLanguage.C ? "    " + numbers : "    \"" + numbers + "\"");
        }
        return text.toString();
    }

    private String separatorBefore(int line) {
        if (line == 0) {
            return "";
        }
        if (language == SourceLanguage.C) {
            return "\n";
        }
        return line % LINES_IN_A_STRING == 0 ? ",\n" : " +\n";
    }

    private String at(ExprNode node, String index) {
        return names.get(node) + (node.width() == 1 ? "" : "[" + index + "]");
    }

    private void line(String pattern, @Nullable Object... arguments) {
        code.append("    ").append(format(pattern, arguments)).append('\n');
    }

    @SuppressWarnings("AnnotateFormatMethod") // The patterns come from tables.
    private static String format(String pattern, @Nullable Object... arguments) {
        return String.format(Locale.ROOT, pattern, arguments);
    }
}
