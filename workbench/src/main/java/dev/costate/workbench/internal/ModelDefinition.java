package dev.costate.workbench.internal;

import dev.costate.adjoint.Adjoint;
import dev.costate.adjoint.Cost;
import dev.costate.controllers.PolicyExport;
import dev.costate.formats.DataTable;
import dev.costate.formats.FormatException;
import dev.costate.formats.Node;
import dev.costate.ode.Model;
import dev.costate.ode.ModelBuilder;
import dev.costate.ode.Parameters;
import dev.costate.ode.PreciseSimulation;
import dev.costate.ode.Scenarios;
import dev.costate.ode.Simulation;
import dev.costate.ode.Span;
import dev.costate.training.Experiment;
import dev.costate.training.Fit;
import dev.costate.training.Training;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A whole model file. Names may be used before they are written, so it is read in two passes: each section's
 * constructor parses its formulas and declares its names, and then the sections define those names in the order of
 * their needs.
 */
public final class ModelDefinition {
    private static final int FORMAT = 1;
    private static final List<String> KEYS = List.of(
            "format",
            "name",
            "constants",
            "parameters",
            "scenarios",
            "networks",
            "signals",
            "states",
            "cost",
            "solve",
            "train",
            "tables",
            "inputs",
            "events",
            "updates",
            "validation",
            "fit");
    /** Every few-body system file has one of these. */
    private static final List<String> SYSTEM_KEYS = List.of("star", "object", "objects");

    private final Path file;
    private final DataFiles dataFiles;
    private final DataFiles validationFiles;
    private final Model model;
    private final Scenarios scenarios;
    private final @Nullable Cost cost;
    private final SolveSection solve;
    private final TrainSection train;
    private final FitSection fit;
    private final TableSection tables;
    private final SignalSection signals;
    private final @Nullable Scenarios validation;
    private final List<String> overriddenParameters;

    public ModelDefinition(Path file, Node root) {
        this.file = file;
        dataFiles = new DataFiles(file);
        validationFiles = new DataFiles(file);
        requireModelFile(file, root);
        var scope = new Scope();
        tables = new TableSection(Keys.table(root, "tables"), Keys.table(root, "inputs"), dataFiles, scope);
        var constants = new ConstantSection(Keys.table(root, "constants"), scope);
        var parameters = new ParameterSection(Keys.table(root, "parameters"), scope);
        signals = new SignalSection(Keys.table(root, "networks"), Keys.table(root, "signals"), scope);
        var states = new StateSection(root.get("states"), scope);
        var triggers = new TriggerSection(root, scope);
        var costTerms = new CostSection(Keys.table(root, "cost"), scope);
        var scenarioValues = new ScenarioSection(Keys.table(root, "scenarios"), dataFiles, scope);

        ModelBuilder builder = Model.builder(name(file, root));
        scope.define(Scope.TIME, builder.time());
        constants.define(builder);
        parameters.define(builder);
        scenarios = scenarioValues.define(builder);
        tables.defineInputs(builder);
        signals.defineStateless(builder);
        states.defineStates(builder);
        signals.defineStateDependent(builder);
        states.defineRates(builder);
        triggers.define(builder);
        model = builder.build();

        cost = costTerms.cost(model);
        solve = new SolveSection(Keys.table(root, "solve"), scope, model, scenarios);
        train = new TrainSection(Keys.table(root, "train"), scope, scenarios.size());
        fit = new FitSection(Keys.table(root, "fit"), scope, model);
        Node heldOut = root.find("validation");
        if (heldOut != null && train.heldOut(scenarios.size()).length > 0) {
            throw Keys.error(heldOut, "give either this or train.hold_out, not both");
        }
        validation = heldOut == null ? null : scenarioValues.validation(heldOut, scenarios, validationFiles);
        overriddenParameters = parameters.overridden();
    }

    private static void requireModelFile(Path file, Node root) {
        Node format = root.find("format");
        if (format != null) {
            FormatVersion.require(format, FORMAT);
        }
        if (root.find("states") == null && SYSTEM_KEYS.stream().anyMatch(key -> root.find(key) != null)) {
            throw new FormatException(
                    file.toString(), "this looks like a system file, not a model file; costate nbody runs it");
        }
        root.allowOnly(KEYS);
    }

    public Model model() {
        return model;
    }

    public Simulation simulation() {
        return solve.simulation(model, scenarios, file);
    }

    public @Nullable PreciseSimulation precise(Simulation simulation) {
        return solve.precise(simulation);
    }

    public PolicyExport export(Parameters parameters) {
        if (model.networks().isEmpty()) {
            throw new FormatException(file.toString(), "there is no [networks] table to export");
        }
        return signals.export(model, parameters);
    }

    public Adjoint adjoint() {
        solve.requireDoubles();
        return solve.adjoint;
    }

    public List<String> warnings() {
        Span span = simulation().span();
        Set<String> warnings = new LinkedHashSet<>(dataFiles.warnings());
        Set<Double> stops = new HashSet<>();
        for (int run = 0; run < scenarios.size(); run++) {
            double stop = span.stop(scenarios, run);
            if (stops.add(stop)) {
                warnings.addAll(tables.warnings(solve.start, stop));
            }
        }
        return List.copyOf(warnings);
    }

    public List<String> trainingWarnings() {
        Set<String> warnings = new LinkedHashSet<>(warnings());
        warnings.addAll(validationFiles.warnings());
        return List.copyOf(warnings);
    }

    public Training training(Simulation all) {
        int[] heldOut = train.heldOut(scenarios.size());
        Training training = Training.of(all, cost())
                .adjoint(adjoint())
                .stages(train.stages())
                .seed(train.seed())
                .worstTail(train.tail());
        if (heldOut.length == 0) {
            return validation == null ? training : training.validation(validation);
        }
        int[] kept = IntStream.range(0, scenarios.size())
                .filter(run -> Arrays.binarySearch(heldOut, run) < 0)
                .toArray();
        return training.over(scenarios.select(kept), all.span()).validation(scenarios.select(heldOut));
    }

    public Fit fit(
            DataTable data, @Nullable String timeColumn, UnaryOperator<Simulation> tuning, Consumer<String> warnings) {
        dataFiles.warnings().forEach(warnings);
        data.warnings().forEach(warnings);
        List<Experiment> experiments = experiments(data, timeColumn, warnings);
        double[] times = data.numbers(data.timeColumn(timeColumn));
        double lastTime = Arrays.stream(times).max().orElseThrow();
        tables.warnings(solve.start, lastTime).forEach(warnings);
        Adjoint adjoint = adjoint();
        return fit.configure(Fit.of(tuning.apply(solve.template(model)), experiments))
                .start(solve.start)
                .seed(train.seed())
                .training(training -> training.adjoint(adjoint).stages(train.stages()));
    }

    /** The experiments in a table. A scenario value without a column takes its one value from the model file. */
    private List<Experiment> experiments(DataTable data, @Nullable String timeColumn, Consumer<String> warnings) {
        List<Experiment> experiments = Experiment.read(
                data,
                model,
                timeColumn,
                column -> warnings.accept(
                        "the column '" + column + "' is named after nothing in the model, and is not used"));
        for (String name : model.scenarioNames()) {
            if (!experiments.get(0).conditions().containsKey(name)) {
                double value = onlyValue(name, data);
                experiments = experiments.stream()
                        .map(experiment -> experiment.given(name, value))
                        .toList();
            }
        }
        return experiments;
    }

    private double onlyValue(String name, DataTable data) {
        double first = scenarios.value(0, name);
        for (int run = 0; run < scenarios.size(); run++) {
            if (scenarios.value(run, name) != first) {
                throw data.error("there is no column for the scenario value '" + name
                        + "', which has several values in the model file");
            }
        }
        return first;
    }

    public Cost cost() {
        if (cost == null) {
            throw new FormatException(
                    file.toString(),
                    "gradients and training need a [cost] with one or more of running, terminal, regulariser and l2");
        }
        return cost;
    }

    public TrainSection train() {
        return train;
    }

    public List<String> overriddenParameters() {
        return overriddenParameters;
    }

    private static String name(Path file, Node root) {
        Node given = root.find("name");
        if (given != null) {
            String name = given.isNumber() ? given.digits() : given.asText();
            if (!name.isBlank()) {
                return name;
            }
        }
        String fileName = String.valueOf(file.getFileName());
        int dot = fileName.lastIndexOf('.');
        String stem = dot > 0 ? fileName.substring(0, dot) : fileName;
        return stem.isBlank() ? "model" : stem;
    }
}
