package dev.costate.physics.fewbody.internal.key;

import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A key of a system file: a name, and after an underscore a unit, which may be empty. */
public record QuantityKey(String name, @Nullable String unit) {
    private static final Map<String, String> ALIASES = Map.ofEntries(
            Map.entry("true", "anomaly"),
            Map.entry("true anomaly", "anomaly"),
            Map.entry("mean anomaly", "mean"),
            Map.entry("argument of periapsis", "periapsis"),
            Map.entry("eccentric anomaly", "eccentric"),
            Map.entry("longitude of ascending node", "ascending"),
            Map.entry("radius", "R"),
            Map.entry("S", "R"),
            Map.entry("Ss", "Rs"),
            Map.entry("Sg", "Rg"));

    public static QuantityKey of(String text) {
        int split = text.indexOf('_');
        if (split < 0) {
            return new QuantityKey(text, null);
        }
        return new QuantityKey(text.substring(0, split), text.substring(split + 1));
    }

    /** The one name by which its aliases are read. */
    public String meaning() {
        return ALIASES.getOrDefault(name, name);
    }
}
