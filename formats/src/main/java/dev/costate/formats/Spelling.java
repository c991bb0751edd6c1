package dev.costate.formats;

import dev.costate.formats.internal.Messages;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** Helps the user past a misspelt name. */
public final class Spelling {
    private static final int LONGEST_LIST = 30;
    private static final int MOST_EDITS = 3;

    private Spelling() {}

    /** The end of a message about an unknown name: {@code did you mean "rtol"?}, or else a list of the valid names. */
    public static String hint(String name, Collection<String> valid) {
        String nearest = nearest(name, valid);
        if (nearest != null) {
            return "did you mean " + Messages.quote(nearest) + "?";
        }
        if (valid.isEmpty()) {
            return "there are none to choose from";
        }
        List<String> shown = List.copyOf(valid).subList(0, Math.min(valid.size(), LONGEST_LIST));
        int hidden = valid.size() - shown.size();
        return "the choices are " + String.join(", ", shown) + (hidden > 0 ? " and " + hidden + " more" : "");
    }

    static @Nullable String nearest(String name, Collection<String> valid) {
        String typed = name.toLowerCase(Locale.ROOT);
        int fewest = Math.min(MOST_EDITS, (name.length() + 1) / 3) + 1;
        String nearest = null;
        for (String candidate : valid) {
            if (Math.abs(candidate.length() - typed.length()) < fewest) {
                int edits = edits(typed, candidate.toLowerCase(Locale.ROOT));
                if (edits < fewest) {
                    fewest = edits;
                    nearest = candidate;
                }
            }
        }
        return nearest;
    }

    /** Levenshtein distance, with a swap of neighbours counted as one edit. */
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
