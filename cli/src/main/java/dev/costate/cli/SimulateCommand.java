package dev.costate.cli;

import static dev.costate.cli.OutputFolder.REPORT;
import static dev.costate.cli.OutputFolder.TRAJECTORIES;

import dev.costate.ode.Parameters;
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
import java.util.Locale;
import java.util.Map;
import picocli.CommandLine.Model.CommandSpec;

/** {@code costate simulate}. */
final class SimulateCommand implements Command {
    private static final int MOST_VALUES_SHOWN = 30;

    private final ModelOptions options = new ModelOptions();

    @Override
    public String summary() {
        return "Run every scenario of a model file; write trajectories and a report.";
    }

    @Override
    public void declare(CommandSpec spec) {
        options.declare(spec);
    }

    @Override
    public int run() {
        ModelFile file = options.read();
        Simulation simulation = options.simulation(file);
        Parameters parameters = options.parameters(file);
        List<String> names = new ArrayList<>(file.model().stateNames());
        names.addAll(file.model().signalNames());

        try (var folder = new OutputFolder(options.folder(file), TRAJECTORIES, REPORT)) {
            List<Run> runs = simulation.run(parameters);
            ResultFiles.writeTrajectories(folder.file(TRAJECTORIES), file.model(), runs);
            Reports.of(simulation, runs, file.nominal()).write(folder.file(REPORT));
            if (options.json()) {
                Terminal.printJson(json(runs, names));
            } else {
                Terminal.print(text(simulation.scenarios(), runs, file.nominal(), names) + folder.summary());
            }
            return reportFailures(simulation.scenarios(), runs);
        }
    }

    private static Map<String, ?> json(List<Run> runs, List<String> names) {
        List<Object> entries = new ArrayList<>();
        for (Run run : runs) {
            Map<String, Double> values = new LinkedHashMap<>();
            for (String name : names) {
                values.put(name, run.finalValue(name));
            }
            Map<String, Object> entry = new LinkedHashMap<>();
            entry.put("status", status(run));
            entry.put("message", run.message());
            entry.put("t", run.endTime());
            entry.put("final", values);
            entry.put("events", List.of());
            entry.put("steps", run.steps());
            entries.add(entry);
        }
        return Map.of("runs", entries);
    }

    private static String text(Scenarios scenarios, List<Run> runs, int nominal, List<String> names) {
        Run run = runs.get(nominal);
        var text =
                new StringBuilder(runs.size() == 1 ? "1 run" : runs.size() + " runs; " + scenarios.describe(nominal));
        text.append(
                ": " + status(run) + " at t = " + Terminal.brief(run.endTime()) + " after " + run.steps() + " steps\n");
        for (String name : names.subList(0, Math.min(names.size(), MOST_VALUES_SHOWN))) {
            text.append("  " + name + " = " + Terminal.brief(run.finalValue(name)) + "\n");
        }
        if (names.size() > MOST_VALUES_SHOWN) {
            text.append("  and " + (names.size() - MOST_VALUES_SHOWN) + " more\n");
        }
        return text.toString();
    }

    private static int reportFailures(Scenarios scenarios, List<Run> runs) {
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

    private static String status(Run run) {
        return run.status().name().toLowerCase(Locale.ROOT);
    }
}
