package dev.costate.controllers;

import dev.costate.autodiff.SourceExport;
import dev.costate.autodiff.Vec;
import dev.costate.ode.Model;
import dev.costate.ode.ModelException;
import dev.costate.ode.Parameters;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;

/** Trained policies as one source file without dependencies. Each is a function {@code void name(const double *in, double *out)}, or a static method on arrays. */
public final class PolicyExport {
    /** One exported function. Its name differs from the one asked for if that is not free in both C and Java. */
    public record Signature(String name, List<String> inputs, List<String> outputs) {}

    private final SourceExport source;
    private final List<Signature> signatures;

    private PolicyExport(SourceExport source, List<Signature> signatures) {
        this.source = source;
        this.signatures = signatures;
    }

    /** An export without functions as yet. They may use the model's parameters and networks, which get these values. */
    public static PolicyExport of(Model model, Parameters parameters) {
        double[] values = Parameters.of(model, parameters).toArray();
        return new PolicyExport(SourceExport.of(model.parameterVariables(), values), List.of());
    }

    /** Adds a function. The body makes its outputs from its inputs, with any scaling of them, as the model does. */
    public PolicyExport function(String name, List<String> inputs, List<String> outputs, UnaryOperator<Vec> body) {
        SourceExport extended = refusingAsModel(() -> source.function(name, inputs, outputs, body));
        List<Signature> more = new ArrayList<>(signatures);
        more.add(new Signature(extended.names().get(signatures.size()), List.copyOf(inputs), List.copyOf(outputs)));
        return new PolicyExport(extended, List.copyOf(more));
    }

    public List<Signature> signatures() {
        return signatures;
    }

    /** C99, which needs only {@code math.h}. */
    public String toC() {
        return refusingAsModel(source::toC);
    }

    /** A public class in the unnamed package. */
    public String toJava(String className) {
        return refusingAsModel(() -> source.toJava(className));
    }

    /** The exporter lies beneath models, so it can only throw the superclass of their exception. */
    private static <T> T refusingAsModel(Supplier<T> export) {
        try {
            return export.get();
        } catch (IllegalArgumentException refusal) {
            if (refusal.getClass() != IllegalArgumentException.class) {
                throw refusal;
            }
            var translated = new ModelException(String.valueOf(refusal.getMessage()));
            translated.initCause(refusal);
            throw translated;
        }
    }
}
