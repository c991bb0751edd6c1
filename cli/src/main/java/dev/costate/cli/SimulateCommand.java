package dev.costate.cli;

import static dev.costate.cli.OutputFolder.REPORT;
import static dev.costate.cli.OutputFolder.TRAJECTORIES;

import dev.costate.formats.FormatException;
import dev.costate.ode.Parameters;
import dev.costate.ode.PreciseRun;
import dev.costate.ode.PreciseSimulation;
import dev.costate.ode.Run;
import dev.costate.ode.Scenarios;
import dev.costate.ode.Simulation;
import dev.costate.ode.Status;
import dev.costate.training.Reports;
import dev.costate.workbench.ModelFile;
import dev.costate.workbench.ResultFiles;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import picocli.CommandLine.Model.CommandSpec;

/** {@code costate simulate}. */
final class SimulateCommand implements Command {
    private static final int MOST_VALUES_SHOWN = 30;

    private final ModelOptions options = new ModelOptions();
    private final ClusterOption cluster = new ClusterOption();

    @Override
    public void close() {
        cluster.close();
    }

    @Override
    public String summary() {
        return "Run every scenario of a model file; write trajectories and a report.";
    }

    @Override
    public String example() {
        return "examples/simulate/ball.toml --set solve.stop=5";
    }

    @Override
    public void declare(CommandSpec spec) {
        options.declare(spec);
        cluster.declare(spec);
    }

    @Override
    public int run() {
        ModelFile file = options.read();
        Simulation simulation = options.simulation(file);
        Parameters parameters = options.parameters(file);
        List<String> names = new ArrayList<>(file.model().stateNames());
        names.addAll(file.model().signalNames());

        try (var folder = new OutputFolder(options.folder(file), TRAJECTORIES, REPORT)) {
            List<RunSummary> runs = solve(file, simulation, parameters, folder);
            List<String> runWarnings =
                    simulation.scenarios().summarise(run -> runs.get(run).warnings());
            runWarnings.forEach(Terminal::warn);
            if (options.json()) {
                Map<String, Object> result = new LinkedHashMap<>();
                result.put("runs", runs.stream().map(run -> run.json(names)).toList());
                List<String> warnings = new ArrayList<>(file.warnings());
                warnings.addAll(folder.warnings());
                warnings.addAll(runWarnings);
                result.put("warnings", warnings);
                Terminal.printJson(result);
            } else {
                Terminal.print(text(simulation.scenarios(), runs, file.nominal(), names) + folder.summary());
            }
            return reportFailures(simulation.scenarios(), runs);
        }
    }

    private List<RunSummary> solve(ModelFile file, Simulation simulation, Parameters parameters, OutputFolder folder) {
        Optional<PreciseSimulation> precise = file.precise(simulation);
        if (precise.isPresent()) {
            if (cluster.isIdle()) {
                throw new FormatException("--spark", "extended precision runs in one process");
            }
            List<PreciseRun> runs = precise.get().run(parameters);
            ResultFiles.writePreciseTrajectories(folder.file(TRAJECTORIES), file.model(), runs);
            Reports.ofPrecise(simulation, runs, file.nominal()).write(folder.file(REPORT));
            return runs.stream().map(RunSummary::of).toList();
        }
        List<Run> runs = cluster.apply(simulation).run(parameters);
        ResultFiles.writeTrajectories(folder.file(TRAJECTORIES), file.model(), runs);
        Reports.of(simulation, runs, file.nominal()).write(folder.file(REPORT));
        return runs.stream().map(RunSummary::of).toList();
    }

    private static String text(Scenarios scenarios, List<RunSummary> runs, int nominal, List<String> names) {
        RunSummary run = runs.get(nominal);
        var text =
                new StringBuilder(runs.size() == 1 ? "1 run" : runs.size() + " runs; " + scenarios.describe(nominal));
        text.append(": " + run.statusName() + " at t = " + run.text("t") + " after " + run.steps() + " steps");
        int events = run.events().size();
        if (events > 0) {
            text.append(" and " + events + (events == 1 ? " event" : " events"));
        }
        text.append('\n');
        for (String name : names.subList(0, Math.min(names.size(), MOST_VALUES_SHOWN))) {
            text.append("  " + name + " = " + run.text(name) + "\n");
        }
        if (names.size() > MOST_VALUES_SHOWN) {
            text.append("  and " + (names.size() - MOST_VALUES_SHOWN) + " more\n");
        }
        return text.toString();
    }

    private static int reportFailures(Scenarios scenarios, List<RunSummary> runs) {
        int failures = 0;
        int first = 0;
        for (int run = runs.size() - 1; run >= 0; run--) {
            if (runs.get(run).status() == Status.FAILED) {
                failures++;
                first = run;
            }
        }
        if (failures == 0) {
            return DONE;
        }
        String which = runs.size() == 1
                ? "the run failed"
                : failures + " of " + runs.size() + " runs failed, first " + scenarios.describe(first);
        Terminal.complain(which + ": " + runs.get(first).message());
        return NUMERICAL_FAILURE;
    }
}
