package dev.costate.training.internal.evaluation;

import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;

/** Gathers the warnings of many solves. Of those that differ only in their numbers, or quote one another, it keeps the first. */
public final class DistinctWarnings {
    /** Digits that end a name, as in x2, are no number. */
    private static final Pattern NUMBER = Pattern.compile("(?<![\\w.])-?\\d+(\\.\\d+)?([eE][-+]?\\d+)?");

    private final Map<String, String> byWording = new LinkedHashMap<>();

    public void addAll(Collection<String> warnings) {
        for (String warning : warnings) {
            String wording = NUMBER.matcher(warning).replaceAll("#");
            if (byWording.keySet().stream().noneMatch(known -> known.contains(wording) || wording.contains(known))) {
                byWording.put(wording, warning);
            }
        }
    }

    public List<String> toList() {
        return List.copyOf(byWording.values());
    }
}
