package dev.costate.cli;

import dev.costate.formats.FormatException;
import dev.costate.formats.Json;
import dev.costate.formats.OutputFiles;
import dev.costate.physics.spin.Configuration;
import dev.costate.physics.spin.Inspiral;
import dev.costate.physics.spin.InspiralSummary;
import dev.costate.physics.spin.Spins;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;

/** {@code costate precess}. */
final class PrecessCommand implements Command {
    private final OptionSpec ratio = requiredNumber("--q", "The mass ratio m2/m1, of at most 1.");
    private final OptionSpec chi1 = requiredNumber("--chi1", "The heavier hole's spin.");
    private final OptionSpec chi2 = requiredNumber("--chi2", "The lighter hole's spin.");
    private final OptionSpec theta1 = requiredNumber("--theta1", "The first tilt, in radians.");
    private final OptionSpec theta2 = requiredNumber("--theta2", "The second tilt.");
    private final OptionSpec from =
            requiredNumber("--from", "The first separation, in units of the total mass, or inf.");
    private final OptionSpec to = requiredNumber("--to", "The last separation, or inf.");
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
        List.of(ratio, chi1, chi2, theta1, theta2, from, to, deltaphi, method, threshold, seed)
                .forEach(spec::addOption);
        common.declare(spec);
    }

    @Override
    public int run() {
        double q = number(ratio);
        double spin1 = number(chi1);
        double spin2 = number(chi2);
        double tilt1 = number(theta1);
        double tilt2 = number(theta2);
        double first = number(from);
        double last = number(to);
        if (Double.isFinite(first) && deltaphi.getValue() == null) {
            throw new FormatException("--deltaphi", "this is needed at a finite separation");
        }
        Configuration start =
                new Spins(q, spin1, spin2).at(tilt1, tilt2, Double.isFinite(first) ? number(deltaphi) : 0, first);
        List<Inspiral.Point> points = inspiral().run(List.of(start), last).get(0);
        report(InspiralSummary.of(points));
        if (points.isEmpty()) {
            Terminal.complain("the inspiral failed; an orbit-averaged one over very many cycles is better done with"
                    + " --method hybrid");
            return NUMERICAL_FAILURE;
        }
        return DONE;
    }

    private Inspiral inspiral() {
        String name =
                Options.choice(method, Options.orElse(method, "precession"), List.of("orbit", "precession", "hybrid"));
        Inspiral inspiral = switch (name) {
            case "orbit" -> Inspiral.orbitAveraged();
            case "hybrid" -> Inspiral.hybrid(Options.orElse(threshold, 1000.0));
            default -> Inspiral.precessionAveraged();
        };
        return inspiral.seed(Options.orElse(seed, 0L)).threads(common.threads());
    }

    private void report(Map<String, @Nullable Number> summary) {
        var text = new StringBuilder();
        for (Map.Entry<String, @Nullable Number> entry : summary.entrySet()) {
            Number value = entry.getValue();
            if (value != null) {
                text.append(entry.getKey() + " = " + Terminal.brief(value.doubleValue()) + "\n");
            }
        }
        Path folder = common.givenFolder();
        if (folder != null) {
            Path file = folder.resolve("result.json");
            OutputFiles.write(file, Json.indented(summary));
            text.append("Wrote " + file + "\n");
        }
        common.print(summary, text.toString());
    }

    private static OptionSpec requiredNumber(String name, String description) {
        return Options.required(name, "X", String.class, description);
    }

    private static double number(OptionSpec option) {
        String text = Options.orElse(option, "");
        return text.matches("(?i)inf(inity)?") ? Double.POSITIVE_INFINITY : Options.number(option, text);
    }
}
