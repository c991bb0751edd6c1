package dev.costate.formats.internal.text;

/**
 * Prints doubles so that they read back to the same bits. JDK 17 does this with big integers, which would take most of
 * the time spent on a table of trajectories; for everyday magnitudes one exact product is enough.
 */
public final class DoublePrinter {
    /** The powers of ten that a double holds exactly. */
    private static final double[] POWERS = {
        1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19,
        1e20, 1e21, 1e22
    };

    private DoublePrinter() {}

    public static void append(StringBuilder out, double value) {
        double size = Math.abs(value);
        if (!(size >= 1e-5 && size < 1e15)) {
            out.append(value);
            return;
        }
        // Scaled to 17 digits the product exceeds 2^53, so its rounded part is a whole number.
        int places = 16 - (int) Math.floor(Math.log10(size));
        double rounded = size * POWERS[places];
        double remainder = Math.fma(size, POWERS[places], -rounded);
        long whole = (long) rounded;
        // Any decimal nearer than half the gap to a neighbouring double reads back as this one.
        double reach = 0.4999999 * Math.ulp(Math.nextDown(size)) * POWERS[places];
        // The fewest digits that are near enough: 15, 16 or 17.
        long digits = nearestMultiple(whole, remainder, 100);
        if (distance(digits, whole, remainder) >= reach) {
            digits = nearestMultiple(whole, remainder, 10);
        }
        if (distance(digits, whole, remainder) >= reach) {
            digits = nearestMultiple(whole, remainder, 1);
        }
        while (places > 1 && digits % 10 == 0) {
            digits /= 10;
            places--;
        }
        if (value < 0) {
            out.append('-');
        }
        int start = out.length();
        out.append(digits);
        while (out.length() - start <= places) {
            out.insert(start, '0');
        }
        out.insert(out.length() - places, '.');
    }

    private static double distance(long digits, long whole, double remainder) {
        return Math.abs((double) (digits - whole) - remainder);
    }

    /** The multiple of {@code unit} that is nearest to {@code whole + remainder}. */
    private static long nearestMultiple(long whole, double remainder, int unit) {
        long excess = whole % unit;
        return whole - excess + unit * Math.round(((double) excess + remainder) / unit);
    }
}
