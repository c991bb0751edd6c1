package dev.costate.physics.fewbody.internal;

import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A key of a system file: a name, and after an underscore a unit, which may be empty. */
public record Key(String name, @Nullable String unit) {
    private static final Map<String, String> ALIASES = Map.of(
            "true",
            "anomaly",
            "true anomaly",
            "anomaly",
            "mean anomaly",
            "mean",
            "argument of periapsis",
            "periapsis",
            "eccentric anomaly",
            "eccentric",
            "longitude of ascending node",
            "ascending",
            "radius",
            "R",
            "S",
            "R",
            "Ss",
            "Rs",
            "Sg",
            "Rg");

    public static Key of(String text) {
        int split = text.indexOf('_');
        return new Key(split < 0 ? text : text.substring(0, split), split < 0 ? null : text.substring(split + 1));
    }

    /** The one name by which its aliases are read. */
    public String meaning() {
        return ALIASES.getOrDefault(name, name);
    }
}
