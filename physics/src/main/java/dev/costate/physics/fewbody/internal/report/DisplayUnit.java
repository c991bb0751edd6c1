package dev.costate.physics.fewbody.internal.report;

import dev.costate.physics.fewbody.Units;
import java.util.List;
import java.util.stream.DoubleStream;

/** The unit in which a plot shows its values. */
public record DisplayUnit(String name, double size) {
    public static final List<String> LENGTHS = List.of("cm", "km", "Rsun", "AU", "pc");
    static final List<String> TIMES = List.of("s", "h", "d", "yr", "Myr");

    /** The largest of the choices, which are in ascending order, that the values come near. */
    public static DisplayUnit of(Units units, List<String> choices, DoubleStream values) {
        double largest = values.map(Math::abs).filter(Double::isFinite).max().orElse(0);
        DisplayUnit chosen = new DisplayUnit("", 1);
        for (String name : choices) {
            if (units.sizes().containsKey(name) && (chosen.name.isEmpty() || largest >= units.size(name) / 2)) {
                chosen = new DisplayUnit(name, units.size(name));
            }
        }
        return chosen;
    }

    public String label(String quantity) {
        return name.isEmpty() ? quantity : quantity + " (" + name + ")";
    }

    public double[] convert(DoubleStream values) {
        return values.map(value -> value / size).toArray();
    }
}
