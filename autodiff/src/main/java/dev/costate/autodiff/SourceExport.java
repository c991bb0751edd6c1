package dev.costate.autodiff;

import dev.costate.autodiff.internal.export.ExportedFunction;
import dev.costate.autodiff.internal.export.SourceLanguage;
import dev.costate.autodiff.internal.export.SourceNames;
import dev.costate.autodiff.internal.export.SourceWriter;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;

/**
 * Expressions as one source file without dependencies. Each function is {@code void name(const double *in, double *out)}
 * in C, and a static method on arrays in Java. Networks and tables are written out, but an {@link Operation} cannot be.
 */
public final class SourceExport {
    private final Map<Expr, double[]> parameters;
    private final List<ExportedFunction> functions;

    private SourceExport(Map<Expr, double[]> parameters, List<ExportedFunction> functions) {
        this.parameters = parameters;
        this.functions = functions;
    }

    /**
     * An export without functions as yet.
     *
     * @param parameters the variables that functions may read beside their arguments
     * @param values their elements, one variable after another, which the file holds as constants
     */
    public static SourceExport of(List<Expr> parameters, double[] values) {
        int elements = parameters.stream().mapToInt(Expr::width).sum();
        if (elements != values.length) {
            throw new IllegalArgumentException(
                    "the parameters have " + elements + " elements, but there are " + values.length + " values");
        }
        Map<Expr, double[]> byVariable = new HashMap<>();
        int offset = 0;
        for (Expr parameter : parameters) {
            byVariable.put(parameter, Arrays.copyOfRange(values, offset, offset + parameter.width()));
            offset += parameter.width();
        }
        return new SourceExport(byVariable, List.of());
    }

    /**
     * A copy with one more function.
     *
     * @param inputs the names of its arguments, for the comment above it
     * @param outputs the names of its results, for the comment above it
     * @param body makes the results from the arguments
     */
    public SourceExport function(String name, List<String> inputs, List<String> outputs, UnaryOperator<Vec> body) {
        Vec arguments = Vec.of(inputs.stream().map(Functions::variable).toList());
        Vec results = body.apply(arguments);
        if (results.size() != outputs.size()) {
            throw new IllegalArgumentException(
                    "'" + name + "' has " + results.size() + " outputs, but " + outputs.size() + " names for them");
        }
        for (int i = 0; i < outputs.size(); i++) {
            for (Expr variable : Expressions.variables(List.of(results.get(i)))) {
                if (!parameters.containsKey(variable) && !arguments.toList().contains(variable)) {
                    throw new IllegalArgumentException("the exported output '" + outputs.get(i) + "' uses '" + variable
                            + "', which is neither one of its inputs nor a parameter");
                }
            }
        }
        List<ExportedFunction> more = new ArrayList<>(functions);
        more.add(new ExportedFunction(
                SourceNames.free(name, names()), List.copyOf(inputs), List.copyOf(outputs), arguments, results));
        return new SourceExport(parameters, List.copyOf(more));
    }

    /** The functions' names in the file. One differs from the name asked for if that is not free in both C and Java. */
    public List<String> names() {
        return functions.stream().map(ExportedFunction::name).toList();
    }

    /** C99, which needs only {@code math.h}. */
    public String toC() {
        return new SourceWriter(SourceLanguage.C, parameters).write("", functions);
    }

    /** A public class in the unnamed package. */
    public String toJava(String className) {
        if (!SourceNames.isClassName(className)) {
            throw new IllegalArgumentException(
                    "a Java class cannot be named '" + className + "'; choose a name such as Policy");
        }
        return new SourceWriter(SourceLanguage.JAVA, parameters).write(className, functions);
    }
}
