package dev.costate.autodiff.internal;

import java.util.Collection;
import java.util.Locale;

/** Messages about unknown names that point to the nearest valid one. */
public final class Spelling {
    private static final int LISTED = 12;
    private static final int COMPARED_LENGTH = 100;

    private Spelling() {}

    /** For example {@code unknown state 'thta'; did you mean 'theta'?}. */
    public static String unknown(String kind, String name, Collection<String> known) {
        return "unknown " + kind + " '" + name + "'" + advice(name, known);
    }

    private static String advice(String name, Collection<String> known) {
        String nearest = null;
        int least = Integer.MAX_VALUE;
        for (String candidate : known) {
            int distance = distance(comparable(name), comparable(candidate));
            if (distance < least) {
                least = distance;
                nearest = candidate;
            }
        }
        if (nearest == null) {
            return "; there are none";
        }
        if (least <= Math.max(1, name.length() / 3) && least < name.length()) {
            return "; did you mean '" + nearest + "'?";
        }
        return known.size() <= LISTED
                ? "; the choices are " + String.join(", ", known)
                : "; the nearest is '" + nearest + "'";
    }

    private static String comparable(String name) {
        return name.substring(0, Math.min(name.length(), COMPARED_LENGTH)).toLowerCase(Locale.ROOT);
    }

    /** Edit distance in which swapping two neighbouring letters counts once. */
    private static int distance(String a, String b) {
        int[][] edits = new int[a.length() + 1][b.length() + 1];
        for (int i = 0; i <= a.length(); i++) {
            for (int j = 0; j <= b.length(); j++) {
                if (i == 0 || j == 0) {
                    edits[i][j] = i + j;
                    continue;
                }
                int replaced = edits[i - 1][j - 1] + (a.charAt(i - 1) == b.charAt(j - 1) ? 0 : 1);
                edits[i][j] = Math.min(replaced, Math.min(edits[i - 1][j], edits[i][j - 1]) + 1);
                if (i > 1 && j > 1 && a.charAt(i - 1) == b.charAt(j - 2) && a.charAt(i - 2) == b.charAt(j - 1)) {
                    edits[i][j] = Math.min(edits[i][j], edits[i - 2][j - 2] + 1);
                }
            }
        }
        return edits[a.length()][b.length()];
    }
}
