package dev.costate.physics.spin;

import java.util.List;

/**
 * Where a posterior's spins are evolved to, and the columns that PESummary gives the result.
 *
 * <pre>{@code
 * TiltColumns columns = TiltColumns.AT_ISCO;
 * columns.addTo(results, columns.evolution().run(posterior.samples(), 20));
 * }</pre>
 */
public enum TiltColumns {
    /** {@code tilt_1_evolved}, {@code tilt_2_evolved} and {@code phi_12_evolved}. */
    AT_ISCO("_evolved"),
    /** {@code tilt_1_infinity_only_prec_avg} and {@code tilt_2_infinity_only_prec_avg}. */
    AT_INFINITY("_infinity_only_prec_avg"),
    /** {@code tilt_1_infinity} and {@code tilt_2_infinity}, by the slower and more accurate hybrid evolution. */
    AT_INFINITY_HYBRID("_infinity");

    private final String suffix;

    TiltColumns(String suffix) {
        this.suffix = suffix;
    }

    /** The evolution whose results these columns hold. */
    public SpinEvolution evolution() {
        return switch (this) {
            case AT_ISCO -> SpinEvolution.toIsco();
            case AT_INFINITY -> SpinEvolution.toInfinity();
            case AT_INFINITY_HYBRID -> SpinEvolution.toInfinityHybrid();
        };
    }

    /** Adds the columns and the notes, from a result of the {@link #evolution} for each row. */
    public void addTo(SampleResults results, List<SpinEvolution.Result> evolved) {
        for (int row = 0; row < evolved.size(); row++) {
            results.note(row, evolved.get(row).note(), evolved.get(row).failed());
        }
        results.add("tilt_1" + suffix, row -> evolved.get(row).sample().tilt1());
        results.add("tilt_2" + suffix, row -> evolved.get(row).sample().tilt2());
        if (this == AT_ISCO) {
            results.add("phi_12" + suffix, row -> evolved.get(row).sample().phi12());
        }
    }
}
