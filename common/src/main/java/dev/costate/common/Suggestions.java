package dev.costate.common;

import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.UnaryOperator;

/** Words for a message about an unknown name, which point to the name that was probably meant. */
public final class Suggestions {
    private static final int LONGEST_LIST = 30;
    private static final int MOST_EDITS = 3;

    private Suggestions() {}

    /** A whole message, such as {@code unknown state 'thta'; did you mean 'theta'?}. */
    public static String unknown(String kind, String name, Collection<String> valid) {
        return "unknown " + kind + " '" + name + "'; " + hint(name, valid, nearest -> "'" + nearest + "'");
    }

    /** The end of a message: a question that names the nearest valid name, or else a list of the valid names. */
    public static String hint(String name, Collection<String> valid, UnaryOperator<String> quote) {
        Optional<String> nearest = nearest(name, valid);
        if (nearest.isPresent()) {
            return "did you mean " + quote.apply(nearest.get()) + "?";
        }
        if (valid.isEmpty()) {
            return "there are none to choose from";
        }
        List<String> shown = List.copyOf(valid).subList(0, Math.min(valid.size(), LONGEST_LIST));
        int hidden = valid.size() - shown.size();
        return "the choices are " + String.join(", ", shown) + (hidden > 0 ? " and " + hidden + " more" : "");
    }

    /** The valid name that takes the fewest edits, if that is about one in three letters or less. Case is ignored. */
    public static Optional<String> nearest(String name, Collection<String> valid) {
        String typed = name.toLowerCase(Locale.ROOT);
        int allowed = Math.min(MOST_EDITS, (name.length() + 1) / 3);
        Optional<String> nearest = Optional.empty();
        for (String candidate : valid) {
            if (Math.abs(candidate.length() - typed.length()) <= allowed) {
                int edits = edits(typed, candidate.toLowerCase(Locale.ROOT));
                if (edits <= allowed) {
                    allowed = edits - 1;
                    nearest = Optional.of(candidate);
                }
            }
        }
        return nearest;
    }

    /** The Levenshtein distance, with a swap of neighbours counted as one edit. */
    private static int edits(String a, String b) {
        int[][] rows = new int[3][b.length() + 1];
        for (int i = 0; i <= a.length(); i++) {
            int[] row = rows[i % 3];
            int[] above = rows[(i + 2) % 3];
            int[] twoAbove = rows[(i + 1) % 3];
            for (int j = 0; j <= b.length(); j++) {
                if (i == 0 || j == 0) {
                    row[j] = i + j;
                    continue;
                }
                int replace = above[j - 1] + (a.charAt(i - 1) == b.charAt(j - 1) ? 0 : 1);
                row[j] = Math.min(replace, Math.min(above[j], row[j - 1]) + 1);
                if (i > 1 && j > 1 && a.charAt(i - 1) == b.charAt(j - 2) && a.charAt(i - 2) == b.charAt(j - 1)) {
                    row[j] = Math.min(row[j], twoAbove[j - 2] + 1);
                }
            }
        }
        return rows[a.length() % 3][b.length()];
    }
}
