package dev.costate.formats.internal.text;

/** Writes text in double quotes, with JSON's escapes. */
public final class StringLiterals {
    private StringLiterals() {}

    public static void append(StringBuilder out, CharSequence text) {
        out.append('"');
        for (int i = 0; i < text.length(); i++) {
            char c = text.charAt(i);
            switch (c) {
                case '"' -> out.append("\\\"");
                case '\\' -> out.append("\\\\");
                case '\n' -> out.append("\\n");
                case '\r' -> out.append("\\r");
                case '\t' -> out.append("\\t");
                default -> appendOther(out, c);
            }
        }
        out.append('"');
    }

    private static void appendOther(StringBuilder out, char c) {
        // Half of a surrogate pair has no UTF-8 form, but survives as an escape.
        if (c < ' ' || Character.isSurrogate(c)) {
            String digits = Integer.toHexString(c);
            out.append("\\u").append("0".repeat(4 - digits.length())).append(digits);
        } else {
            out.append(c);
        }
    }
}
