package dev.costate.ode.internal.hybrid.system;

import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/** The reasons to doubt one run. */
public final class RunWarnings {
    private final Set<String> standing = new LinkedHashSet<>();

    /** By the name of an event, the warning that stands until it fires. */
    private final Map<String, String> untilFired = new LinkedHashMap<>();

    /** Takes note of an event that does not fire at the start, with the sign of its guard and of the guard's motion. */
    public void noteStart(String event, GuardAtStart guard, double side, double heading) {
        String warning = guard.warning(side, heading);
        String unlessFired = guard.warningUnlessFired(side);
        if (warning != null) {
            standing.add(warning);
        } else if (unlessFired != null) {
            untilFired.put(event, unlessFired);
        }
    }

    /** Takes note that a root function has changed over to samples, because its bounds were too loose. */
    public void noteLooseBounds(String description, boolean isEvent) {
        standing.add(
                "the formula of " + description + " cannot be bounded closely, so it was only sampled, and crossings"
                        + " that come and go within a step may be missed; set a maximum step that resolves them"
                        + (isEvent ? ", and mark the event as sampled" : ""));
    }

    public void noteFiring(String event) {
        untilFired.remove(event);
    }

    public void clear() {
        standing.clear();
        untilFired.clear();
    }

    public List<String> toList() {
        if (standing.isEmpty() && untilFired.isEmpty()) {
            return List.of();
        }
        return Stream.concat(standing.stream(), untilFired.values().stream()).toList();
    }
}
