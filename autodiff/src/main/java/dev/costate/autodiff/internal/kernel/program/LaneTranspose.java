package dev.costate.autodiff.internal.kernel.program;

/**
 * Copies rows of a block's panel to another part of it, so that the values of each lane lie side by side, as a {@link RankUpdate}
 * needs its column factors. All lanes of the first stage come first, then those of the next.
 *
 * @param source the index of the first stage's first row
 * @param target the index at which the first lane's values start
 */
public record LaneTranspose(Panel panel, int source, int rows, int target) implements Statement {
    /** How many elements lie between the values of neighbouring lanes. */
    public int pitch() {
        return RankUpdate.pitch(rows);
    }

    /** How many elements the copy takes. */
    public int targetLength() {
        return panel.stages() * Lanes.BLOCK.count() * pitch();
    }
}
