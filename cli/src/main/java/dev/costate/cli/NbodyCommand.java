package dev.costate.cli;

import dev.costate.ode.Method;
import dev.costate.ode.PreciseRun;
import dev.costate.ode.PreciseSimulation;
import dev.costate.ode.Simulation;
import dev.costate.physics.fewbody.Evolution;
import dev.costate.physics.fewbody.FewBody;
import dev.costate.physics.fewbody.Solution;
import dev.costate.physics.fewbody.SystemFile;
import dev.costate.physics.fewbody.Units;
import dev.costate.training.Reports;
import dev.costate.workbench.ResultFiles;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Model.PositionalParamSpec;

/** {@code costate nbody}. */
final class NbodyCommand implements Command {
    private final PositionalParamSpec system = Options.file(0, "SYSTEM.toml", "The system, in multistar's format.");
    private final OptionSpec until = Options.single(
            "--until", "TIME", String.class, "The end, in any unit of time, as in 100yr. Default: the file's tend.");
    private final OptionSpec overrides = Options.repeatable(
            "--set", "KEY=VALUE", "Change a key of the file, as in binary.1.an_AU=2. May be repeated.");
    private final OptionSpec method = Options.single(
            "--method", "NAME", String.class, "An adaptive method. Default: rkn12 where it applies, and else vern9.");
    private final OptionSpec bits = Options.single(
            "--bits",
            "N",
            Integer.class,
            "Solve in extended precision. 106 bits are double-double, which is the fastest.");
    private final CommonOptions common = new CommonOptions("The folder for the results. Default: out/<name>.");

    @Override
    public String summary() {
        return "Simulate a few stars or planets from a system file; write trajectories and a report.";
    }

    @Override
    public String example() {
        return "examples/systems/figure-eight.toml";
    }

    @Override
    public void declare(CommandSpec spec) {
        spec.addPositional(system)
                .addOption(until)
                .addOption(overrides)
                .addOption(method)
                .addOption(bits);
        common.declare(spec);
    }

    @Override
    public int run() {
        SystemFile file = file();
        String named = method.getValue();
        Evolution evolution =
                named == null ? file.evolution() : file.evolution().method(Method.named(named));
        Simulation simulation = common.threaded(evolution.simulation());
        file.warnings().forEach(Terminal::warn);
        Stream.of("comment", "ref")
                .filter(file::has)
                .forEach(key -> System.err.println(file.get(key).toString().strip()));
        Integer precision = bits.getValue();
        try (var folder = new OutputFolder(
                common.folder(simulation.model().name()), OutputFolder.TRAJECTORIES, OutputFolder.REPORT)) {
            RunSummary run = precision == null
                    ? solve(file, evolution, simulation, folder)
                    : solvePrecisely(simulation, precision, folder);
            if (common.json()) {
                Terminal.printJson(json(evolution.system(), run));
            } else {
                Terminal.print(text(evolution.system(), run) + folder.summary());
            }
            return run.exitStatus();
        }
    }

    private SystemFile file() {
        String name = system.getValue();
        SystemFile file = SystemFile.read(Path.of(name));
        for (String assignment : Options.values(overrides)) {
            file = file.withOverride(assignment);
        }
        String end = until.getValue();
        return end == null
                ? file
                : file.with("tend", Options.placed(until, () -> Units.standard().time(end)));
    }

    private static RunSummary solve(SystemFile file, Evolution evolution, Simulation simulation, OutputFolder folder) {
        Solution solution = evolution.solution(Meter.run(simulation).get(0));
        ResultFiles.writeTrajectories(
                folder.file(OutputFolder.TRAJECTORIES), simulation.model(), List.of(solution.run()));
        solution.report(file.orbitColors()).write(folder.file(OutputFolder.REPORT));
        return RunSummary.of(solution.run(), solution.events());
    }

    private static RunSummary solvePrecisely(Simulation simulation, int bits, OutputFolder folder) {
        List<PreciseRun> runs = (bits == 106
                        ? PreciseSimulation.doubleDouble(simulation)
                        : PreciseSimulation.bits(simulation, bits))
                .run();
        ResultFiles.writePreciseTrajectories(folder.file(OutputFolder.TRAJECTORIES), simulation.model(), runs);
        Reports.ofPrecise(simulation, runs, 0).write(folder.file(OutputFolder.REPORT));
        return RunSummary.of(runs.get(0));
    }

    private static Map<String, Object> json(FewBody system, RunSummary run) {
        Map<String, Object> json = run.json(List.of());
        json.remove("final");
        json.put(
                "bodies",
                system.bodies().stream()
                        .map(body -> named(
                                body.name(),
                                List.of("position", "velocity", "spin"),
                                name -> Stream.of(".x", ".y", ".z")
                                        .map(name::concat)
                                        .map(run.finalValue())
                                        .toList()))
                        .toList());
        json.put(
                "orbits",
                system.orbitNames().stream()
                        .map(orbit -> named(orbit, List.of("a", "e", "inclination"), run.finalValue()::apply))
                        .toList());
        json.put("energy_error", run.finalValue().apply("energyError"));
        return json;
    }

    private static Map<String, Object> named(String name, List<String> keys, Function<String, Object> value) {
        Map<String, Object> entry = new LinkedHashMap<>(Map.of("name", name));
        keys.forEach(key -> entry.put(key, value.apply(name + "." + key)));
        return entry;
    }

    private static String text(FewBody system, RunSummary run) {
        return run.statusName() + " at t = " + run.text("t") + " s after " + run.steps() + " steps; energy error "
                + run.text("energyError") + "\n"
                + run.events().stream()
                        .map(event -> "  " + event.get("name") + "\n")
                        .collect(Collectors.joining())
                + system.orbitNames().stream()
                        .map(orbit ->
                                "  " + orbit + ": a = " + run.text(orbit + ".a") + " cm, e = " + run.text(orbit + ".e")
                                        + ", inclination = " + run.text(orbit + ".inclination") + " rad\n")
                        .collect(Collectors.joining());
    }
}
