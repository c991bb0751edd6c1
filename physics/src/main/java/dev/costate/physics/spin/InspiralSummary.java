package dev.costate.physics.spin;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The named quantities at the end of an {@link Inspiral}. */
public final class InspiralSummary {
    private static final List<String> KEYS =
            List.of("theta1", "theta2", "deltaphi", "J", "morphology", "xi", "kappa", "time");

    private InspiralSummary() {}

    /**
     * The last point's {@code theta1}, {@code theta2}, {@code deltaphi}, {@code J}, {@code morphology}, {@code xi},
     * {@code kappa} and {@code time}, in this order. Infinite separation has no {@code deltaphi}, {@code J} or
     * {@code morphology}, and an average over precession has no {@code time}, so those are null there. Without any
     * point, as after a failure, all are null.
     */
    public static Map<String, @Nullable Number> of(List<Inspiral.Point> points) {
        Map<String, @Nullable Number> summary = new LinkedHashMap<>();
        for (String key : KEYS) {
            summary.put(key, null);
        }
        if (points.isEmpty()) {
            return summary;
        }
        Inspiral.Point end = points.get(points.size() - 1);
        Configuration binary = end.binary();
        summary.put("theta1", binary.theta1());
        summary.put("theta2", binary.theta2());
        if (Double.isFinite(binary.r())) {
            summary.put("deltaphi", binary.deltaphi());
            summary.put("J", binary.totalMomentum());
            summary.put("morphology", binary.cycle().morphology().code());
        }
        summary.put("xi", binary.xi());
        summary.put("kappa", binary.kappa());
        if (Double.isFinite(end.time())) {
            summary.put("time", end.time());
        }
        return summary;
    }
}
