package dev.costate.training.internal.optimise;

/** Parameters with the cost, the gradient and the number of diverged scenarios there. The arrays are never changed, and points are never compared. */
@SuppressWarnings("ArrayRecordComponent")
public record Iterate(double[] x, double cost, double[] gradient, int diverged) {
    /** Costs are means over the scenarios that did not diverge, so they compare only between equal counts. */
    public boolean isBetterThan(Iterate other) {
        return diverged == other.diverged ? cost < other.cost : diverged < other.diverged;
    }
}
