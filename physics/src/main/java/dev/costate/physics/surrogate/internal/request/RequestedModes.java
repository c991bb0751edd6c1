package dev.costate.physics.surrogate.internal.request;

import dev.costate.ode.ModelException;
import dev.costate.physics.surrogate.Mode;
import java.util.List;

/**
 * The modes that a waveform is to have.
 *
 * @param modes the modes that were named, or else empty
 * @param highestL the limit on l, or else {@link #ANY_L}
 */
public record RequestedModes(List<Mode> modes, int highestL) {
    public static final int ANY_L = Integer.MAX_VALUE;

    /** The stored modes that are asked for. If the model is mirrored, a mode brings that of opposite m with it. */
    public List<Mode> select(List<Mode> stored, boolean mirrored) {
        if (!modes.isEmpty() && highestL != ANY_L) {
            throw new ModelException("give a list of modes or the highest l, not both");
        }
        List<Mode> selected =
                stored.stream().filter(mode -> includes(mode, mirrored)).toList();
        if (selected.isEmpty() || !stored.containsAll(modes)) {
            throw new ModelException("the model's modes are "
                    + stored.stream().filter(mode -> !mirrored || mode.m() >= 0).toList()
                    + (mirrored ? " and their mirror images" : "") + ", so it cannot give "
                    + (modes.isEmpty() ? "l up to " + highestL : modes));
        }
        return selected;
    }

    private boolean includes(Mode mode, boolean mirrored) {
        boolean named = modes.contains(mode) || (mirrored && modes.contains(new Mode(mode.l(), -mode.m())));
        return mode.l() <= highestL && (modes.isEmpty() || named);
    }
}
