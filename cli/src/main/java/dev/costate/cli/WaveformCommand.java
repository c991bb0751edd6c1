package dev.costate.cli;

import dev.costate.formats.FormatException;
import dev.costate.physics.surrogate.Request;
import dev.costate.physics.surrogate.Waveform;
import dev.costate.physics.surrogate.WaveformModel;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Model.PositionalParamSpec;

/** {@code costate waveform}. */
final class WaveformCommand implements Command {
    private final PositionalParamSpec model =
            Options.file(0, "MODEL.h5", "NRSur7dq2, NRSur7dq4 or NRHybSur3dq8: a path, or a name on LAL_DATA_PATH.");
    private final OptionSpec ratio = Options.required("--q", "Q", Double.class, "The mass ratio m1/m2.");
    private final OptionSpec first =
            Options.single("--chi1", "X,Y,Z", String.class, "The first hole's spin. Default: none.");
    private final OptionSpec second =
            Options.single("--chi2", "X,Y,Z", String.class, "The second hole's spin. Default: none.");
    private final OptionSpec mass = Options.single(
            "--mass", "MSUN", Double.class, "The total mass. With it, times are in seconds and frequencies in Hz.");
    private final OptionSpec distance = Options.single("--distance", "MPC", Double.class, "This goes with --mass.");
    private final OptionSpec low =
            Options.single("--f-low", "F", Double.class, "Where it starts. Default: the whole model.");
    private final OptionSpec reference =
            Options.single("--f-ref", "F", Double.class, "Where the spins are given. Default: at the start.");
    private final OptionSpec step =
            Options.single("--dt", "DT", Double.class, "Default: the model's own uneven times.");
    private final OptionSpec inclination =
            Options.single("--inclination", "I", Double.class, "In radians. Without it, the modes are written.");
    private final OptionSpec phase =
            Options.single("--phi-ref", "P", Double.class, "Default: 0. The modes do not depend on it.");
    private final OptionSpec highest = Options.single("--l-max", "L", Integer.class, "Only the modes up to this l.");
    private final OptionSpec taper =
            Options.single("--taper", "T", Double.class, "Take the end smoothly to zero over this time.");
    private final OptionSpec unlimited = Options.flag("--extrapolate", "Allow any mass ratio and spins.");
    private final CommonOptions common = new CommonOptions("FILE.csv", "Default: out/<model>/waveform.csv.");

    @Override
    public String summary() {
        return "Evaluate a numerical-relativity surrogate; write its modes or polarisations.";
    }

    @Override
    public String example() {
        return "NRSur7dq2.h5 --q 1.5 --chi1 0.4,0,0.2 --chi2 0,0,0 --dt 0.5 --inclination 1";
    }

    @Override
    public void declare(CommandSpec spec) {
        spec.addPositional(model);
        List.of(
                        ratio,
                        first,
                        second,
                        mass,
                        distance,
                        low,
                        reference,
                        step,
                        inclination,
                        phase,
                        highest,
                        taper,
                        unlimited)
                .forEach(spec::addOption);
        common.declare(spec);
    }

    @Override
    public int run() {
        Request request = request();
        String file = model.getValue();
        WaveformModel surrogate = WaveformModel.load(Path.of(file));
        Waveform waveform = surrogate.evaluate(request);
        Path out = common.file(surrogate.name(), "waveform.csv");
        waveform.warnings().forEach(Terminal::warn);
        waveform.write(out);
        double[] times = waveform.times();
        double start = times[0];
        double end = times[times.length - 1];
        Map<String, Object> json =
                new TreeMap<>(Map.of("model", surrogate.name(), "samples", times.length, "start", start, "end", end));
        String text = surrogate.name() + ": " + times.length + " samples from t = " + Terminal.brief(start) + " to "
                + Terminal.brief(end) + "\nWrote " + out + "\n";
        common.print(json, text);
        return DONE;
    }

    private Request request() {
        if ((mass.getValue() == null) != (distance.getValue() == null)) {
            throw new FormatException(
                    mass.getValue() == null ? "--distance" : "--mass", "give both --mass and --distance, or neither");
        }
        Request request = Request.of(Options.orElse(ratio, 1.0), spin(first), spin(second))
                .startFrequency(Options.orElse(low, 0.0))
                .referenceFrequency(Options.orElse(reference, 0.0))
                .highestL(Options.orElse(highest, Integer.MAX_VALUE));
        if (mass.getValue() != null) {
            request = request.physical(Options.orElse(mass, 0.0), Options.orElse(distance, 0.0));
        }
        if (step.getValue() != null) {
            request = request.step(Options.orElse(step, 0.0));
        }
        if (inclination.getValue() != null) {
            request = request.observer(Options.orElse(inclination, 0.0), Options.orElse(phase, 0.0));
        }
        if (taper.getValue() != null) {
            request = request.taper(Options.orElse(taper, 0.0));
        }
        return Options.isSet(unlimited) ? request.unlimitedExtrapolation() : request;
    }

    private static double[] spin(OptionSpec option) {
        return Arrays.stream(Options.orElse(option, "0,0,0").split(",", -1))
                .mapToDouble(part -> Options.number(option, part))
                .toArray();
    }
}
