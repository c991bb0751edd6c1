package dev.costate.physics.fewbody;

import dev.costate.formats.Json;
import dev.costate.ode.PreciseRun;
import dev.costate.ode.Run;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;

/** The state in which a run of a system ends. Its numbers are doubles, or decimals for a run in extended precision. */
public final class FewBodySummary {
    private static final int DIGITS_OF_A_DOUBLE = 17;

    private final Evolution evolution;
    private final Function<String, Number> finalValue;

    private FewBodySummary(Evolution evolution, Function<String, Number> finalValue) {
        this.evolution = evolution;
        this.finalValue = finalValue;
    }

    /** Summarises a run of {@link Evolution#simulation}. */
    public static FewBodySummary of(Evolution evolution, Run run) {
        return new FewBodySummary(evolution, run::finalValue);
    }

    /** Summarises a run of {@link Evolution#simulation} in extended precision, and keeps its digits. */
    public static FewBodySummary of(Evolution evolution, PreciseRun run) {
        return new FewBodySummary(
                evolution,
                name -> run.finalValue(name).<Number>map(digits -> digits).orElse(Double.NaN));
    }

    /**
     * The unit in which to show a system's times.
     *
     * @param end a time such as {@code 100yr}, whose unit is taken. If it has none or is empty, the unit is the file's,
     *     or else the second.
     */
    public static Unit timeUnit(SystemFile file, String end) {
        String name = end.strip().replaceFirst(".*[\\d.]\\s*", "");
        if (name.isEmpty()) {
            return file.timeUnit().orElse(new Unit("s", 1));
        }
        return new Unit(name, Units.standard().size(name));
    }

    /** The final value of {@code t}, a state or a signal such as {@code orbit1.a}, in this unit. */
    public Number value(String name, Unit unit) {
        Number value = finalValue.apply(name);
        if (value instanceof BigDecimal digits && digits.signum() != 0) {
            var precision = new MathContext(Math.max(digits.precision(), DIGITS_OF_A_DOUBLE));
            return digits.divide(BigDecimal.valueOf(unit.size()), precision);
        }
        return value.doubleValue() / unit.size();
    }

    /**
     * A new map for {@link Json}, in the system's units: {@code bodies}, each with its {@code name}, {@code position},
     * {@code velocity} and {@code spin}; {@code orbits}, each with its {@code name}, {@code a}, {@code e} and
     * {@code inclination}; {@code energy_error} and {@code energy_change}. The error is NaN if the evolution does not
     * conserve the energy, and the change is NaN if it does.
     */
    public Map<String, Object> toMap() {
        FewBody system = evolution.system();
        Map<String, Object> map = new LinkedHashMap<>();
        map.put(
                "bodies",
                system.bodies().stream().map(body -> body(body.name())).toList());
        map.put("orbits", system.orbitNames().stream().map(this::orbit).toList());
        boolean conserved = evolution.conservesEnergy();
        map.put("energy_error", conserved ? finalValue.apply("energyError") : Double.NaN);
        map.put("energy_change", conserved ? Double.NaN : finalValue.apply("energyChange"));
        return map;
    }

    private Map<String, Object> body(String name) {
        Map<String, Object> body = new LinkedHashMap<>();
        body.put("name", name);
        for (String vector : List.of("position", "velocity", "spin")) {
            List<Number> components = new ArrayList<>();
            for (String axis : List.of("x", "y", "z")) {
                components.add(finalValue.apply(name + "." + vector + "." + axis));
            }
            body.put(vector, components);
        }
        return body;
    }

    private Map<String, Object> orbit(String name) {
        Map<String, Object> orbit = new LinkedHashMap<>();
        orbit.put("name", name);
        for (String element : List.of("a", "e", "inclination")) {
            orbit.put(element, finalValue.apply(name + "." + element));
        }
        return orbit;
    }
}
