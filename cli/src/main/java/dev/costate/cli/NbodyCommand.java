package dev.costate.cli;

import dev.costate.ode.Method;
import dev.costate.ode.PreciseRun;
import dev.costate.ode.PreciseSimulation;
import dev.costate.ode.Simulation;
import dev.costate.physics.fewbody.Evolution;
import dev.costate.physics.fewbody.FewBodySummary;
import dev.costate.physics.fewbody.Solution;
import dev.costate.physics.fewbody.SystemFile;
import dev.costate.physics.fewbody.Unit;
import dev.costate.physics.fewbody.Units;
import dev.costate.training.Reports;
import dev.costate.workbench.ResultFiles;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Model.PositionalParamSpec;

/** {@code costate nbody}. */
final class NbodyCommand implements Command {
    private static final int DOUBLE_DOUBLE_BITS = 106;

    private record SolvedSystem(RunSummary run, FewBodySummary end) {}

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
    private final OptionSpec rows = Options.single(
            "--rows",
            "N",
            Integer.class,
            "Save this many evenly spaced times. Default: what the file asks for, or 4001.");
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
                .addOption(bits)
                .addOption(rows);
        common.declare(spec);
    }

    @Override
    public int run() {
        SystemFile written = written();
        SystemFile file = withOptions(written);
        String named = method.getValue();
        Evolution evolution =
                named == null ? file.evolution() : file.evolution().method(Method.named(named));
        Simulation simulation = common.threaded(evolution.simulation());
        file.warnings().forEach(Terminal::warn);
        quote(file, "comment", "comment");
        quote(file, "ref", "reference");
        Integer precision = bits.getValue();
        try (var folder = new OutputFolder(
                common.folder(simulation.model().name()), OutputFolder.TRAJECTORIES, OutputFolder.REPORT)) {
            SolvedSystem solved = precision == null
                    ? solve(file, evolution, simulation, folder)
                    : solvePrecisely(evolution, simulation, precision, folder);
            if (common.json()) {
                Terminal.printJson(json(file, solved));
            } else {
                Unit time = FewBodySummary.timeUnit(written, Options.orElse(until, ""));
                Terminal.print(text(file, time, solved) + folder.summary());
            }
            return solved.run().exitStatus();
        }
    }

    private SystemFile written() {
        String name = system.getValue();
        SystemFile file = SystemFile.read(Path.of(name));
        for (String assignment : Options.values(overrides)) {
            file = file.withOverride(assignment);
        }
        return file;
    }

    private SystemFile withOptions(SystemFile written) {
        String end = until.getValue();
        Integer count = rows.getValue();
        SystemFile file = end == null ? written : written.with("tend", seconds(end));
        return count == null ? file : Options.placed(rows, () -> file.savingPoints(count));
    }

    private double seconds(String time) {
        return Options.placed(until, () -> Units.standard().time(time));
    }

    /** Shows a key of free text, if the file has it. Files that Python has written say None where there is nothing. */
    private static void quote(SystemFile file, String key, String label) {
        String text = file.has(key) ? file.get(key).toString().strip() : "";
        if (!text.isEmpty() && !text.equals("None")) {
            System.err.println(label + ": " + text);
        }
    }

    private static SolvedSystem solve(
            SystemFile file, Evolution evolution, Simulation simulation, OutputFolder folder) {
        Solution solution = evolution.solution(ProgressMeter.run(simulation).get(0));
        ResultFiles.writeTrajectories(
                folder.file(OutputFolder.TRAJECTORIES), simulation.model(), List.of(solution.run()));
        solution.report(file.orbitColors()).write(folder.file(OutputFolder.REPORT));
        return new SolvedSystem(
                RunSummary.of(solution.run(), solution.events()), FewBodySummary.of(evolution, solution.run()));
    }

    private static SolvedSystem solvePrecisely(
            Evolution evolution, Simulation simulation, int bits, OutputFolder folder) {
        PreciseSimulation precise = bits == DOUBLE_DOUBLE_BITS
                ? PreciseSimulation.doubleDouble(simulation)
                : PreciseSimulation.bits(simulation, bits);
        List<PreciseRun> runs = precise.run();
        ResultFiles.writePreciseTrajectories(folder.file(OutputFolder.TRAJECTORIES), simulation.model(), runs);
        Reports.ofPrecise(simulation, runs, 0).write(folder.file(OutputFolder.REPORT));
        return new SolvedSystem(RunSummary.of(runs.get(0)), FewBodySummary.of(evolution, runs.get(0)));
    }

    private static Map<String, Object> json(SystemFile file, SolvedSystem solved) {
        Map<String, Object> json = solved.run().json(List.of());
        json.remove("final");
        json.putAll(solved.end().toMap());
        json.put("warnings", file.warnings());
        return json;
    }

    private static String text(SystemFile file, Unit time, SolvedSystem solved) {
        RunSummary run = solved.run();
        FewBodySummary end = solved.end();
        var text = new StringBuilder(run.statusName() + " at t = " + inUnit(end, "t", time) + " after " + run.steps()
                + " steps; " + energy(file.evolution(), run) + "\n");
        run.events().forEach(event -> text.append("  " + event.get("name") + "\n"));
        List<String> orbits = file.evolution().system().orbitNames();
        List<Unit> lengths = file.lengthUnits();
        List<Unit> angles = file.angleUnits();
        for (int index = 0; index < orbits.size(); index++) {
            String orbit = orbits.get(index);
            text.append("  " + orbit + ": a = " + inUnit(end, orbit + ".a", lengths.get(index)) + ", e = "
                    + run.text(orbit + ".e") + ", inclination = "
                    + inUnit(end, orbit + ".inclination", angles.get(index)) + "\n");
        }
        return text.toString();
    }

    private static String energy(Evolution evolution, RunSummary run) {
        if (evolution.conservesEnergy()) {
            return "energy error " + run.text("energyError");
        }
        return Double.isNaN(run.finalValue().apply("energyChange").doubleValue())
                ? "the energy is not conserved in this system"
                : "the energy is not conserved in this system, and changes by " + run.text("energyChange")
                        + " of its size at the start";
    }

    private static String inUnit(FewBodySummary end, String name, Unit unit) {
        return Terminal.number(end.value(name, unit)) + " " + unit.name();
    }
}
