package dev.costate.physics.fewbody.internal.file;

import static dev.costate.autodiff.Functions.constant;

import dev.costate.autodiff.Expr;
import dev.costate.formats.Node;
import dev.costate.physics.fewbody.Force;
import dev.costate.physics.fewbody.GravitationalWave;
import dev.costate.physics.fewbody.QuadrupoleField;
import dev.costate.physics.fewbody.Rotation;
import dev.costate.physics.fewbody.internal.key.FileSection;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** The tables {@code [[gw]]} and {@code [gwave]}. */
final class WaveSections {
    private static final String KEYS = """
            time: t t0 tmin tmax P
            mass: M M1 M2
            length: d
            angle: alpha anomaly euler
            other: name mode f w n A Ap Ax xi phase comment
            """;

    private WaveSections() {}

    /** The force of the wave that one table {@code [[gw]]} describes. */
    static Force passing(Node table, FileSection general) {
        var wave = new FileSection(table, KEYS, general.scales);
        if (wave.number("n", 2) != 2) {
            throw wave.error("n", "only the mode n = 2 is supported");
        }
        boolean binary = wave.choice(
                        "mode",
                        wave.among("M", "M1").isEmpty() ? "strain" : "binary",
                        List.of("strain", "amplitude", "binary"))
                .equals("binary");
        List<String> unused = binary ? wave.among("Ap", "Ax") : wave.among("M", "M1", "M2", "d", "xi");
        if (!unused.isEmpty()) {
            throw wave.error(unused.get(0), unused.get(0) + " has no meaning in this mode");
        }
        if (!binary && wave.among("A", "Ap", "Ax").isEmpty()) {
            throw table.error("the wave needs a strain: A, or Ap and Ax");
        }
        double cosine = Math.cos(wave.number("alpha", 0));
        boolean polarised = !wave.among("Ap", "Ax").isEmpty();
        Expr plus = constant(wave.number("A", 1) * (polarised ? wave.number("Ap", 0) : (1 + cosine * cosine) / 2));
        Expr cross = constant(wave.number("A", 1) * (polarised ? wave.number("Ax", 0) : cosine));
        Expr phase = constant(
                wave.oneOf("anomaly", "phase").equals("phase")
                        ? 2 * Math.PI * wave.number("phase")
                        : wave.number("anomaly", 0));
        GravitationalWave force = binary
                ? GravitationalWave.chirp(
                        plus,
                        cross,
                        frequency(wave),
                        phase,
                        constant(chirpMass(wave)),
                        constant(wave.positive("d")),
                        constant(wave.number("xi", 1)))
                : GravitationalWave.steady(plus, cross, frequency(wave), phase);
        double zero = -wave.number("t0", general.number("t0", 0)) - general.number("time", 0);
        return force.turned(wave.has("euler") ? wave.euler("euler") : Rotation.NONE)
                .timed(
                        zero + wave.number("t", 0),
                        zero + wave.number("tmin", Double.NEGATIVE_INFINITY),
                        zero + wave.number("tmax", Double.POSITIVE_INFINITY));
    }

    static FlagSet flags(FileSection gwave) {
        FlagSet flags = FlagSet.read(gwave, "", FlagSet.GWAVE);
        if (flags.any("NQQ") && !flags.any("ISO BMP BQP")) {
            throw gwave.error("flags", "the flag NQQ requires one of ISO, BMP and BQP");
        }
        if (flags.any("NEF NQQ RET ECC LIN") && !flags.any("USE")) {
            throw gwave.error("flags", "the flags NEF, NQQ, RET, ECC and LIN require USE");
        }
        return flags;
    }

    /** What the two binaries do to each other, beyond Newton's gravity between their bodies or centres. */
    static List<Force> between(FlagSet flags) {
        List<Force> forces = new ArrayList<>();
        Map<String, QuadrupoleField.Option> options = Map.ofEntries(
                Map.entry("USE", QuadrupoleField.Option.RADIATION),
                Map.entry("NEF", QuadrupoleField.Option.NEAR_FIELD),
                Map.entry("NQQ", QuadrupoleField.Option.STATIC),
                Map.entry("RET", QuadrupoleField.Option.RETARDED),
                Map.entry("ECC", QuadrupoleField.Option.ECCENTRIC),
                Map.entry("LIN", QuadrupoleField.Option.LINEAR));
        if (flags.any("USE")) {
            forces.add(QuadrupoleField.of(flags.names().stream()
                    .filter(options::containsKey)
                    .map(options::get)
                    .toArray(QuadrupoleField.Option[]::new)));
        }
        if (flags.any("BQP")) {
            forces.add(QuadrupoleField.onMonopoles());
        }
        if (flags.any("FRZ")) {
            forces.add(now -> now.freeze(2));
        }
        return forces;
    }

    private static Expr frequency(FileSection wave) {
        return constant(
                switch (wave.oneOf("P", "f", "w")) {
                    case "P" -> 2 * Math.PI / wave.positive("P");
                    case "f" -> 2 * Math.PI * wave.positive("f");
                    case "w" -> wave.positive("w");
                    default -> throw wave.table.error("the wave needs one of P, f and w");
                });
    }

    private static double chirpMass(FileSection wave) {
        if (wave.oneOf("M", "M1").equals("M") && wave.oneOf("M", "M2").equals("M")) {
            return wave.positive("M");
        }
        return Math.pow(wave.positive("M1") * wave.positive("M2"), 0.6)
                / Math.pow(wave.positive("M1") + wave.positive("M2"), 0.2);
    }
}
