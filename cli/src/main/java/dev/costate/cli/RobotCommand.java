package dev.costate.cli;

import dev.costate.formats.FormatException;
import dev.costate.ode.Method;
import dev.costate.ode.Model;
import dev.costate.ode.ModelBuilder;
import dev.costate.ode.Run;
import dev.costate.ode.Simulation;
import dev.costate.ode.Solver;
import dev.costate.physics.rigid.LiveView;
import dev.costate.physics.rigid.Mechanism;
import dev.costate.physics.rigid.Motion;
import dev.costate.physics.rigid.OpenLoopRobot;
import dev.costate.physics.rigid.Robot;
import dev.costate.physics.rigid.Viewer;
import dev.costate.workbench.ResultFiles;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Model.PositionalParamSpec;

/** {@code costate robot}. */
final class RobotCommand implements Command {
    private static final double FRAMES_PER_SECOND = 60;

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
        Robot robot = OpenLoopRobot.startingAt(mechanism, values(positions), values(velocities));
        ModelBuilder builder = Model.builder(mechanism.name());
        Motion motion = OpenLoopRobot.addTo(builder, robot, values(torques));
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
        double tolerance = Options.orElse(rtol, 1e-8);
        Simulation simulation = common.threaded(OpenLoopRobot.simulation(model, Options.orElse(until, 0.0)));
        Solver solver = Solver.of(Method.named(Options.orElse(method, "tsit5")));
        return simulation.solver(solver.tolerances(tolerance, tolerance / 100));
    }

    /** A value may be a formula of numbers, such as 30*deg. */
    private static Map<String, Double> values(OptionSpec option) {
        Map<String, Double> values = new LinkedHashMap<>();
        for (String assignment : String.join(",", Options.values(option)).split(",", -1)) {
            if (assignment.isBlank()) {
                continue;
            }
            int equals = assignment.lastIndexOf('=');
            if (equals < 0) {
                throw badAssignment(option, assignment);
            }
            String joint = assignment.substring(0, equals).strip();
            double value = Options.number(option, assignment.substring(equals + 1));
            if (values.put(joint, value) != null) {
                throw badAssignment(option, assignment);
            }
        }
        return values;
    }

    private static FormatException badAssignment(OptionSpec option, String assignment) {
        return new FormatException(
                option.longestName(), "\"" + assignment + "\" must be JOINT=VALUE, with each joint once");
    }

    private void report(Model model, Run run, OutputFolder folder) {
        Map<String, Double> accelerations = OpenLoopRobot.initialAccelerations(model, run);
        Map<String, Double> q = OpenLoopRobot.finalPositions(model, run);
        Map<String, Double> v = OpenLoopRobot.finalVelocities(model, run);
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

    private static String lines(String heading, Map<String, Double> values) {
        var text = new StringBuilder(heading + ":\n");
        values.forEach((name, value) -> text.append("  " + name + " = " + Terminal.brief(value) + "\n"));
        return text.toString();
    }
}
