package dev.costate.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.costate.formats.FormatException;
import dev.costate.formats.Json;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Map;

/** Results go to standard output, and everything else to standard error. */
final class Terminal {
    private static final MathContext SHOWN_DIGITS = new MathContext(8);

    private Terminal() {}

    static void print(String text) {
        System.out.print(text);
        requireDelivered();
    }

    /** JSON is UTF-8 whatever the terminal's encoding. */
    static void printJson(Map<String, ?> object) {
        System.out.writeBytes((Json.compact(object) + "\n").getBytes(UTF_8));
        requireDelivered();
    }

    static void complain(String message) {
        System.err.println("costate: " + message);
    }

    static void warn(String message) {
        complain("warning: " + message);
    }

    /** A number short enough to read, in any locale. */
    static String brief(double value) {
        if (!Double.isFinite(value)) {
            return String.valueOf(value);
        }
        BigDecimal rounded = new BigDecimal(value, SHOWN_DIGITS).stripTrailingZeros();
        return Math.abs(value) < 1e8 && rounded.scale() < 0 ? rounded.toPlainString() : rounded.toString();
    }

    /** A double is shown briefly, and a result in extended precision with all its digits. */
    static String number(Number value) {
        return value instanceof BigDecimal ? value.toString() : brief(value.doubleValue());
    }

    static String seconds(double seconds) {
        return brief(Math.rint(seconds * 1000) / 1000) + " s";
    }

    static String kernel(boolean vectorised) {
        return vectorised ? "vector" : "scalar";
    }

    private static void requireDelivered() {
        if (System.out.checkError()) {
            throw new FormatException("standard output", "cannot write the result");
        }
    }
}
