package dev.costate.physics.fewbody;

import java.util.List;
import java.util.stream.DoubleStream;

/** The unit in which a plot shows its values. */
record DisplayUnit(String name, double size) {
    static final List<String> LENGTHS = List.of("cm", "km", "Rsun", "AU", "pc");
    static final List<String> TIMES = List.of("s", "h", "d", "yr", "Myr");

    /** The largest of the choices that the values come near. */
    static DisplayUnit of(Units units, List<String> choices, DoubleStream values) {
        double largest = values.map(Math::abs).filter(Double::isFinite).max().orElse(0);
        return choices.stream()
                .filter(units.sizes()::containsKey)
                .map(name -> new DisplayUnit(name, units.size(name)))
                .reduce((smaller, larger) -> largest >= larger.size() / 2 ? larger : smaller)
                .orElse(new DisplayUnit("", 1));
    }

    String label(String quantity) {
        return name.isEmpty() ? quantity : quantity + " (" + name + ")";
    }

    double[] convert(DoubleStream values) {
        return values.map(value -> value / size).toArray();
    }
}
