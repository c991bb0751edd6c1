package dev.costate.adjoint;

import dev.costate.adjoint.internal.fingerprint.ProblemDescription;

/**
 * Tells whether stored work, such as a training checkpoint, belongs to an objective.
 *
 * <p>A fingerprint holds a digest of the problem's names, shapes and triggers, its settings, and the values of its equations
 * and cost at some fixed points. It therefore depends on what the problem computes, and not on how its expressions are written.
 * It leaves out the values of the parameters and the code of operations, and it misses a change that shows at none of the
 * points. Where that matters, also check that a stored cost is reproduced.
 */
public final class Fingerprint {
    private final ProblemDescription description;

    private Fingerprint(ProblemDescription description) {
        this.description = description;
    }

    /** The fingerprint of an objective's equations, cost, scenarios, span, solver and gradient method. */
    public static Fingerprint of(Objective objective) {
        return new Fingerprint(objective.describe());
    }

    /**
     * Reads what {@link #text} gave, in this release or an earlier one.
     *
     * @throws dev.costate.ode.ModelException if the text is no such fingerprint
     */
    public static Fingerprint parse(String text) {
        return new Fingerprint(ProblemDescription.decode(text));
    }

    /** The form in which to store it, of a few thousand characters. */
    public String text() {
        return description.encode();
    }

    /** Whether the two describe the same problem, apart from rounding. */
    public boolean matches(Fingerprint other) {
        return description.matches(other.description);
    }

    /** The number of values in the model's parameters, which an array of them that is stored must have too. */
    public int parameterCount() {
        return description.parameterCount();
    }
}
