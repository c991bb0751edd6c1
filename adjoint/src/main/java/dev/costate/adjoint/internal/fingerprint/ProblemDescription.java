package dev.costate.adjoint.internal.fingerprint;

import dev.costate.adjoint.internal.problem.CostTerms;
import dev.costate.adjoint.internal.problem.GradientMethod;
import dev.costate.ode.ModelException;
import dev.costate.ode.Simulation;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;

/**
 * The contents of a fingerprint: a digest of all that is discrete in a problem, and its numbers with their tolerances.
 *
 * <p>Checkpoints store its text. So the encoding, what goes into it and the probe points must all stay as they are. To describe
 * more, give the text another prefix, and go on comparing stored texts by what they hold.
 */
public final class ProblemDescription {
    private static final String PREFIX = "probed-1:";

    private final int parameterCount;
    private final String structureDigest;
    private final List<ApproximateValues> numbers;

    ProblemDescription(int parameterCount, String structureDigest, List<ApproximateValues> numbers) {
        this.parameterCount = parameterCount;
        this.structureDigest = structureDigest;
        this.numbers = numbers;
    }

    public static ProblemDescription of(Simulation simulation, CostTerms cost, GradientMethod method) {
        return new ProblemDescriber(simulation).describe(cost, method);
    }

    public int parameterCount() {
        return parameterCount;
    }

    public boolean matches(ProblemDescription other) {
        if (!structureDigest.equals(other.structureDigest) || numbers.size() != other.numbers.size()) {
            return false;
        }
        for (int i = 0; i < numbers.size(); i++) {
            if (!numbers.get(i).matches(other.numbers.get(i))) {
                return false;
            }
        }
        return true;
    }

    /** The prefix, and then the fields as big-endian binary in Base64. */
    public String encode() {
        var bytes = new ByteArrayOutputStream();
        try (var out = new DataOutputStream(bytes)) {
            out.writeInt(parameterCount);
            out.writeUTF(structureDigest);
            out.writeInt(numbers.size());
            for (ApproximateValues values : numbers) {
                values.write(out);
            }
        } catch (IOException impossible) {
            throw new AssertionError("writing to memory cannot fail", impossible);
        }
        return PREFIX + Base64.getEncoder().encodeToString(bytes.toByteArray());
    }

    public static ProblemDescription decode(String text) {
        if (!text.startsWith(PREFIX)) {
            throw new ModelException("this is not a fingerprint that can be compared, as those begin with " + PREFIX);
        }
        try {
            byte[] bytes = Base64.getDecoder().decode(text.substring(PREFIX.length()));
            var in = new DataInputStream(new ByteArrayInputStream(bytes));
            int parameterCount = in.readInt();
            String structureDigest = in.readUTF();
            int count = in.readInt();
            List<ApproximateValues> numbers = new ArrayList<>();
            for (int i = 0; i < count; i++) {
                numbers.add(ApproximateValues.read(in));
            }
            return new ProblemDescription(parameterCount, structureDigest, numbers);
        } catch (IOException | IllegalArgumentException cause) {
            var failure = new ModelException("the fingerprint is damaged or cut short");
            failure.initCause(cause);
            throw failure;
        }
    }

    /** A digest of the encoded form, which any change of rounding changes too. */
    public String digest() {
        return ProblemDescriber.digest(encode());
    }
}
