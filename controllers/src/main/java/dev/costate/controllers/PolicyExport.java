package dev.costate.controllers;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.Functions;
import dev.costate.autodiff.Vec;
import dev.costate.autodiff.internal.ExprList;
import dev.costate.controllers.internal.ExportedFunction;
import dev.costate.controllers.internal.Language;
import dev.costate.controllers.internal.SourceFile;
import dev.costate.controllers.internal.SourceNames;
import dev.costate.ode.Model;
import dev.costate.ode.ModelException;
import dev.costate.ode.Parameters;
import dev.costate.ode.internal.model.Definition;
import dev.costate.ode.internal.model.Named;
import dev.costate.ode.internal.model.ParameterLayout;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/** Trained policies as one source file without dependencies. Each is a function {@code void name(const double *in, double *out)}, or a static method on arrays. */
public final class PolicyExport {
    /** One exported function. Its name differs from the one asked for if that is not free in both C and Java. */
    public record Signature(String name, List<String> inputs, List<String> outputs) {}

    private final Map<Expr, double[]> values;
    private final List<ExportedFunction> functions;

    private PolicyExport(Map<Expr, double[]> values, List<ExportedFunction> functions) {
        this.values = values;
        this.functions = functions;
    }

    /** As yet without functions. They may use the model's parameters and networks, which get these values. */
    public static PolicyExport of(Model model, Parameters parameters) {
        ParameterLayout layout = Definition.of(model).layout();
        double[] all = layout.valuesOf(parameters);
        Map<Expr, double[]> values = new HashMap<>();
        layout.slots()
                .forEach(slot -> values.put(
                        slot.variable(),
                        Arrays.copyOfRange(
                                all,
                                slot.offset(),
                                slot.offset() + slot.variable().width())));
        return new PolicyExport(values, List.of());
    }

    /** Adds a function. The body makes its outputs from its inputs, with any scaling of them, as the model does. */
    public PolicyExport function(String name, List<String> inputs, List<String> outputs, UnaryOperator<Vec> body) {
        Vec arguments = Vec.of(inputs.stream().map(Functions::variable).toList());
        Vec results = body.apply(arguments);
        if (results.size() != outputs.size()) {
            throw new ModelException(
                    "'" + name + "' has " + results.size() + " outputs, but " + outputs.size() + " names for them");
        }
        List<Expr> known = new ArrayList<>(arguments.toList());
        known.addAll(values.keySet());
        Definition.requireOnly(
                known,
                new Named(outputs, new ExprList(results.toList())),
                "the exported output",
                "which is neither one of its inputs nor a parameter");
        String free = SourceNames.free(
                name, functions.stream().map(ExportedFunction::name).toList());
        return new PolicyExport(
                values,
                Stream.concat(
                                functions.stream(),
                                Stream.of(new ExportedFunction(
                                        free, List.copyOf(inputs), List.copyOf(outputs), arguments, results)))
                        .toList());
    }

    public List<Signature> signatures() {
        return functions.stream()
                .map(function -> new Signature(function.name(), function.inputs(), function.outputs()))
                .toList();
    }

    /** C99, which needs only {@code math.h}. */
    public String toC() {
        return new SourceFile(Language.C, values).write("", functions);
    }

    /** A public class in the unnamed package. */
    public String toJava(String className) {
        if (!SourceNames.isClassName(className)) {
            throw new ModelException("a Java class cannot be named '" + className + "'; choose a name such as Policy");
        }
        return new SourceFile(Language.JAVA, values).write(className, functions);
    }
}
