package dev.costate.cli;

import static dev.costate.cli.OutputFolder.LOSS;
import static dev.costate.cli.OutputFolder.PARAMETERS;
import static dev.costate.cli.OutputFolder.REPORT;
import static dev.costate.cli.OutputFolder.TRAJECTORIES;

import dev.costate.ode.SolveException;
import dev.costate.training.Iteration;
import dev.costate.training.Listener;
import dev.costate.training.Training;
import dev.costate.training.TrainingResult;
import dev.costate.workbench.ModelFile;
import dev.costate.workbench.ParameterFile;
import dev.costate.workbench.ResultFiles;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;

/** {@code costate train}. */
final class TrainCommand implements Command {
    /** Goes before the report's listener, so that no failure of a larger file can lose the parameters. */
    private record ParameterSaver(OutputFolder folder) implements Listener {
        @Override
        public void iterated(Iteration iteration) {
            // Only the final parameters are written.
        }

        @Override
        public void finished(TrainingResult result) {
            ParameterFile.write(folder.file(PARAMETERS), result.parameters(), Map.of("cost", result.cost()));
        }
    }

    private final ModelOptions options = new ModelOptions();
    private final OptionSpec seed =
            Options.single("--seed", "N", Long.class, "Draw the initial weights from this seed, not train.seed.");

    private final OptionSpec resume = Options.flag("--resume", "Go on from the checkpoint in the folder of results.");
    private final ClusterOption cluster = new ClusterOption();

    @Override
    public void close() {
        cluster.close();
    }

    @Override
    public String summary() {
        return "Minimise the cost of a model file; write the parameters and a live report.";
    }

    @Override
    public String example() {
        return "examples/autopilot.toml";
    }

    @Override
    public void declare(CommandSpec spec) {
        options.declare(spec);
        cluster.declare(spec);
        spec.addOption(seed).addOption(resume);
    }

    @Override
    public int run() {
        Long chosenSeed = seed.getValue();
        ModelFile file = chosenSeed == null ? options.read() : options.read("train.seed=" + chosenSeed);
        List<String> warnings = new ArrayList<>(file.trainingWarnings());
        warnings.forEach(Terminal::warn);
        Training training = file.training(simulation -> cluster.apply(options.tuned(simulation)))
                .from(options.parameters(file));

        long started = System.nanoTime();
        try (var folder = new OutputFolder(
                options.folder(file),
                Options.isSet(resume),
                PARAMETERS,
                LOSS,
                TRAJECTORIES,
                REPORT,
                OutputFolder.CHECKPOINT)) {
            warnings.addAll(folder.warnings());
            Path checkpoint = folder.file(OutputFolder.CHECKPOINT);
            Training checkpointed =
                    Options.isSet(resume) ? training.resume(checkpoint) : training.checkpoint(checkpoint);
            TrainingResult result = checkpointed
                    .listener(new ParameterSaver(folder))
                    .progressBar()
                    .report(folder.file(REPORT), file.nominalInTraining())
                    .run();
            ResultFiles.writeLoss(folder.file(LOSS), result.history());
            ResultFiles.writeTrajectories(folder.file(TRAJECTORIES), file.model(), result.runs());
            warnings.addAll(result.warnings());
            if (options.json()) {
                Terminal.printJson(json(result, warnings));
            } else {
                Terminal.print(text(result) + folder.summary());
            }
            result.warnings().forEach(Terminal::warn);
            result.failure().ifPresent(Terminal::complain);
            return result.failure().isPresent() ? NUMERICAL_FAILURE : DONE;
        } catch (SolveException failure) {
            List<String> missing = List.of("initial_cost", "cost", "iterations", "evaluations", "kernel");
            return EndingOutput.failed(failure, options.json(), missing, warnings, (System.nanoTime() - started) / 1e9);
        }
    }

    private static Map<String, ?> json(TrainingResult result, List<String> warnings) {
        Map<String, Object> json = new LinkedHashMap<>();
        json.put("initial_cost", result.initialCost());
        json.put("cost", result.cost());
        json.put("checked_cost", result.checkedCost());
        json.put("iterations", result.iterations());
        json.put("evaluations", result.evaluations());
        json.put("kernel", Terminal.kernel(result.vectorised()));
        json.put("seconds", result.seconds());
        json.put("diverged", result.diverged());
        result.validationCost().ifPresent(cost -> json.put("validation_cost", cost));
        json.putAll(EndingOutput.json(result.endings(), warnings));
        result.failure().ifPresent(message -> json.put("message", message));
        return json;
    }

    private static String text(TrainingResult result) {
        var text = new StringBuilder(
                "cost = " + Terminal.brief(result.cost()) + ", from " + Terminal.brief(result.initialCost()) + "\n");
        result.validationCost().ifPresent(cost -> text.append("validation cost = " + Terminal.brief(cost) + "\n"));
        for (String name : result.parameters().names()) {
            if (result.parameters().shape(name).isEmpty()) {
                text.append(
                        "  " + name + " = " + Terminal.brief(result.parameters().get(name)) + "\n");
            }
        }
        return text + EndingOutput.text(result.endings()) + "Took " + result.iterations() + " iterations, "
                + result.evaluations() + " gradients and "
                + Terminal.seconds(result.seconds()) + "; the last kernel was " + Terminal.kernel(result.vectorised())
                + "\n";
    }
}
