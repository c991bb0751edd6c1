package dev.costate.cli;

import dev.costate.formats.FormatException;
import dev.costate.formats.Json;
import dev.costate.formats.OutputFiles;
import dev.costate.physics.spin.Configuration;
import dev.costate.physics.spin.Inspiral;
import dev.costate.physics.spin.Spins;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;

/** {@code costate precess}. */
final class PrecessCommand implements Command {
    private final List<OptionSpec> numbers = Stream.of(
                    "q:The mass ratio m2/m1, of at most 1.",
                    "chi1:The heavier hole's spin.",
                    "chi2:The lighter hole's spin.",
                    "theta1:The first tilt, in radians.",
                    "theta2:The second tilt.",
                    "from:The first separation, in units of the total mass, or inf.",
                    "to:The last separation, or inf.")
            .map(text -> Options.single(
                            "--" + text.substring(0, text.indexOf(':')),
                            "X",
                            String.class,
                            text.substring(text.indexOf(':') + 1))
                    .toBuilder()
                    .required(true)
                    .build())
            .toList();
    private final OptionSpec deltaphi = Options.single(
            "--deltaphi",
            "X",
            String.class,
            "The angle between the spins in the orbital plane. It is not needed from inf.");
    private final OptionSpec method =
            Options.single("--method", "NAME", String.class, "orbit, precession (default) or hybrid.");
    private final OptionSpec threshold = Options.single(
            "--switch", "R", Double.class, "The separation within which the hybrid follows each cycle. Default: 1000.");
    private final OptionSpec seed =
            Options.single("--seed", "N", Long.class, "For the phase of the precession cycle. Default: 0.");
    private final CommonOptions common = new CommonOptions("A folder for the result as result.json. Default: none.");

    @Override
    public String summary() {
        return "Evolve one binary black hole's spins from one separation to another.";
    }

    @Override
    public String example() {
        return "--q 0.8 --chi1 0.6 --chi2 0.9 --theta1 1 --theta2 2 --deltaphi 0.5 --from 100 --to inf";
    }

    @Override
    public void declare(CommandSpec spec) {
        numbers.forEach(spec::addOption);
        List.of(deltaphi, method, threshold, seed).forEach(spec::addOption);
        common.declare(spec);
    }

    @Override
    public int run() {
        double[] values = numbers.stream().mapToDouble(PrecessCommand::number).toArray();
        if (Double.isFinite(values[5]) && deltaphi.getValue() == null) {
            throw new FormatException("--deltaphi", "this is needed at a finite separation");
        }
        Configuration start = new Spins(values[0], values[1], values[2])
                .at(values[3], values[4], Double.isFinite(values[5]) ? number(deltaphi) : 0, values[5]);
        Inspiral inspiral = switch (Options.choice(
                method, Options.orElse(method, "precession"), List.of("orbit", "precession", "hybrid"))) {
            case "orbit" -> Inspiral.orbitAveraged();
            case "hybrid" -> Inspiral.hybrid(Options.orElse(threshold, 1000.0));
            default -> Inspiral.precessionAveraged();
        };
        Optional<Inspiral.Point> end =
                inspiral
                        .seed(Options.orElse(seed, 0L))
                        .threads(common.threads())
                        .run(List.of(start), values[6])
                        .get(0)
                        .stream()
                        .findFirst();
        Optional<Configuration> anywhere = end.map(Inspiral.Point::binary);
        Optional<Configuration> finite = anywhere.filter(binary -> Double.isFinite(binary.r()));
        Map<String, @Nullable Number> result = new LinkedHashMap<>();
        result.put("theta1", anywhere.map(Configuration::theta1).orElse(null));
        result.put("theta2", anywhere.map(Configuration::theta2).orElse(null));
        result.put("deltaphi", finite.map(Configuration::deltaphi).orElse(null));
        result.put("J", finite.map(Configuration::totalMomentum).orElse(null));
        result.put(
                "morphology",
                finite.map(binary -> binary.cycle().morphology().code()).orElse(null));
        result.put("xi", anywhere.map(Configuration::xi).orElse(null));
        result.put("kappa", anywhere.map(Configuration::kappa).orElse(null));
        result.put(
                "time", end.map(Inspiral.Point::time).filter(Double::isFinite).orElse(null));
        Optional.ofNullable(common.givenFolder())
                .ifPresent(folder -> OutputFiles.write(folder.resolve("result.json"), Json.indented(result)));
        var text = new StringBuilder();
        result.forEach((name, value) ->
                text.append(value == null ? "" : name + " = " + Terminal.brief(value.doubleValue()) + "\n"));
        common.print(result, text.toString());
        if (end.isEmpty()) {
            Terminal.complain(
                    "the inspiral failed; an orbit-averaged one over very many cycles is better done with --method hybrid");
        }
        return end.isEmpty() ? NUMERICAL_FAILURE : DONE;
    }

    private static double number(OptionSpec option) {
        String text = Options.orElse(option, "");
        return text.matches("(?i)inf(inity)?") ? Double.POSITIVE_INFINITY : Options.number(option, text);
    }
}
