package dev.costate.cli;

import static dev.costate.autodiff.Functions.constant;

import dev.costate.autodiff.Expr;
import dev.costate.formats.FormatException;
import dev.costate.ode.Method;
import dev.costate.ode.Model;
import dev.costate.ode.ModelBuilder;
import dev.costate.ode.Run;
import dev.costate.ode.Saving;
import dev.costate.ode.Simulation;
import dev.costate.ode.Solver;
import dev.costate.ode.Span;
import dev.costate.physics.rigid.LiveView;
import dev.costate.physics.rigid.Mechanism;
import dev.costate.physics.rigid.Motion;
import dev.costate.physics.rigid.Robot;
import dev.costate.physics.rigid.Viewer;
import dev.costate.workbench.ResultFiles;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Model.PositionalParamSpec;

/** {@code costate robot}. */
final class RobotCommand implements Command {
    private static final double FRAMES_PER_SECOND = 60;
    private static final int MOST_FRAMES = 20_000;

    private final PositionalParamSpec urdf = Options.file(0, "FILE.urdf", "The robot.");
    private final OptionSpec positions =
            Options.repeatable("--q", "JOINT=VALUE,...", "Initial positions, in rad or m. Joints not named are at 0.");
    private final OptionSpec velocities = Options.repeatable("--v", "JOINT=VALUE,...", "Initial velocities.");
    private final OptionSpec torques =
            Options.repeatable("--torque", "JOINT=VALUE,...", "Constant torques, or forces on prismatic joints.");
    private final OptionSpec until =
            Options.single("--until", "T", Double.class, "Simulate up to this time in seconds. Default: 0.");
    private final OptionSpec floating =
            Options.flag("--floating", "Free the root, with the coordinates base.x, base.qw, base.vx and so on.");
    private final OptionSpec undamped = Options.flag("--no-damping", "Leave out the joints' damping.");
    private final OptionSpec rtol =
            Options.single("--rtol", "X", Double.class, "Default: 1e-8. The absolute tolerance is a hundredth of it.");
    private final OptionSpec method =
            Options.single("--method", "NAME", String.class, "An adaptive method. Default: tsit5.");
    private final OptionSpec live = Options.flag("--live", "Run in real time, and serve a view on this machine.");
    private final CommonOptions common = new CommonOptions("The folder for the results. Default: out/<name>.");

    @Override
    public String summary() {
        return "Simulate a robot from a URDF file; write trajectories and a 3D playback.";
    }

    @Override
    public String example() {
        return "examples/robots/acrobot.urdf --q shoulder=1 --until 5";
    }

    @Override
    public void declare(CommandSpec spec) {
        spec.addPositional(urdf);
        List.of(positions, velocities, torques, until, floating, undamped, rtol, method, live)
                .forEach(spec::addOption);
        common.declare(spec);
    }

    @Override
    public int run() {
        Mechanism mechanism = mechanism();
        Robot robot = Robot.of(mechanism).renormalising();
        for (Map.Entry<String, Expr> entry : values(positions).entrySet()) {
            robot = robot.position(entry.getKey(), entry.getValue());
        }
        for (Map.Entry<String, Expr> entry : values(velocities).entrySet()) {
            robot = robot.velocity(entry.getKey(), entry.getValue());
        }
        ModelBuilder builder = Model.builder(mechanism.name());
        Motion motion = robot.state(builder);
        robot.drive(builder, motion, robot.torques(values(torques)));
        builder.log("energy", motion.kineticEnergy().plus(motion.potentialEnergy()));
        try (var folder = new OutputFolder(
                        common.folder(mechanism.name()), OutputFolder.TRAJECTORIES, OutputFolder.REPORT);
                LiveView view = Options.isSet(live)
                        ? Viewer.of(motion).live(builder, 1 / FRAMES_PER_SECOND, FRAMES_PER_SECOND)
                        : null) {
            Simulation simulation = simulation(builder.build());
            mechanism.warnings().forEach(Terminal::warn);
            if (view != null) {
                Terminal.complain("the live view is at " + view.address());
                simulation = simulation.realTime(1).control(view.control());
            }
            Run run = simulation.run().get(0);
            ResultFiles.writeTrajectories(folder.file(OutputFolder.TRAJECTORIES), simulation.model(), List.of(run));
            Viewer.of(motion)
                    .writePlayback(
                            folder.file(OutputFolder.REPORT),
                            run,
                            simulation.model().parameters());
            report(simulation.model(), run, folder);
            return RunSummary.of(run).exitStatus();
        }
    }

    private Mechanism mechanism() {
        String file = urdf.getValue();
        Mechanism read = Mechanism.read(Path.of(file));
        Mechanism mechanism = Options.isSet(floating) ? read.floating() : read;
        if (mechanism.velocityNames().isEmpty()) {
            throw new FormatException(file, "no joint can move; use --floating to free the root");
        }
        return Options.isSet(undamped) ? mechanism.withoutDamping() : mechanism;
    }

    private Simulation simulation(Model model) {
        double stop = Options.orElse(until, 0.0);
        double tolerance = Options.orElse(rtol, 1e-8);
        return common.threaded(Simulation.of(model).over(Span.of(0, stop)))
                .solver(Solver.of(Method.named(Options.orElse(method, "tsit5"))).tolerances(tolerance, tolerance / 100))
                .saving(Saving.every(Math.max(0.01, Math.abs(stop) / MOST_FRAMES)));
    }

    /** A value may be a formula of numbers, such as 30*deg. */
    private static Map<String, Expr> values(OptionSpec option) {
        Map<String, Expr> values = new LinkedHashMap<>();
        for (String assignment : String.join(",", Options.values(option)).split(",", -1)) {
            int equals = assignment.lastIndexOf('=');
            if (!assignment.isBlank()
                    && (equals < 0
                            || values.put(
                                            assignment.substring(0, equals).strip(),
                                            constant(Options.number(option, assignment.substring(equals + 1))))
                                    != null)) {
                throw new FormatException(
                        option.longestName(), "\"" + assignment + "\" must be JOINT=VALUE, with each joint once");
            }
        }
        return values;
    }

    private void report(Model model, Run run, OutputFolder folder) {
        Map<String, Double> accelerations = byJoint(model, "a.", name -> run.signal(name)[0]);
        Map<String, Double> q = byJoint(model, "q.", run::finalValue);
        Map<String, Double> v = byJoint(model, "v.", run::finalValue);
        RunSummary summary = RunSummary.of(run);
        if (common.json()) {
            Map<String, Object> json = summary.json(List.of());
            json.put("acceleration", accelerations);
            json.put("final", new TreeMap<>(Map.of("q", q, "v", v)));
            Terminal.printJson(json);
        } else {
            Terminal.print(lines("acceleration at the start", accelerations) + summary.statusName() + " at t = "
                    + summary.text("t") + " after " + run.steps() + " steps\n"
                    + (run.steps() == 0 ? "" : lines("q", q) + lines("v", v)) + folder.summary());
        }
    }

    private static Map<String, Double> byJoint(Model model, String prefix, ToDoubleFunction<String> value) {
        Map<String, Double> values = new LinkedHashMap<>();
        Stream.concat(model.stateNames().stream(), model.signalNames().stream())
                .filter(name -> name.startsWith(prefix))
                .forEach(name -> values.put(name.substring(prefix.length()), value.applyAsDouble(name)));
        return values;
    }

    private static String lines(String heading, Map<String, Double> values) {
        return heading + ":\n"
                + values.entrySet().stream()
                        .map(entry -> "  " + entry.getKey() + " = " + Terminal.brief(entry.getValue()) + "\n")
                        .collect(Collectors.joining());
    }
}
