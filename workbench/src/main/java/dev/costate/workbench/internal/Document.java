package dev.costate.workbench.internal;

import dev.costate.adjoint.Cost;
import dev.costate.formats.FormatException;
import dev.costate.formats.Node;
import dev.costate.ode.Model;
import dev.costate.ode.ModelBuilder;
import dev.costate.ode.Scenarios;
import dev.costate.ode.Simulation;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A whole model file. Names may be used before they are written, so it is read in two passes: each section's constructor
 * parses its formulas and declares its names, and then the sections define those names in the order of their needs.
 */
public final class Document {
    private static final List<String> KEYS = List.of(
            "name", "constants", "parameters", "scenarios", "networks", "signals", "states", "cost", "solve", "train");
    private static final List<String> UNSUPPORTED = List.of("events", "updates", "inputs");

    private final Path file;
    private final Model model;
    private final Scenarios scenarios;
    private final @Nullable Cost cost;
    private final SolveSection solve;
    private final TrainSection train;
    private final List<String> overriddenParameters;

    public Document(Path file, Node root) {
        this.file = file;
        checkSections(root);
        var scope = new Scope();
        var constants = new ConstantSection(Keys.table(root, "constants"), scope);
        var parameters = new ParameterSection(Keys.table(root, "parameters"), scope);
        var signals = new SignalSection(Keys.table(root, "networks"), Keys.table(root, "signals"), scope);
        var states = new StateSection(root.get("states"), scope);
        var costTerms = new CostSection(Keys.table(root, "cost"), scope);
        var scenarioValues = new ScenarioSection(Keys.table(root, "scenarios"), file, scope);

        ModelBuilder builder = Model.builder(name(file, root));
        scope.define(Scope.TIME, builder.time());
        constants.define(builder);
        parameters.define(builder);
        scenarios = scenarioValues.define(builder);
        signals.defineStateless(builder);
        states.defineStates(builder);
        signals.defineRest(builder);
        states.defineRates(builder);
        model = builder.build();

        cost = costTerms.cost();
        solve = new SolveSection(Keys.table(root, "solve"), scope);
        train = new TrainSection(Keys.table(root, "train"), scope, scenarios.size());
        overriddenParameters = parameters.overridden();
    }

    public Model model() {
        return model;
    }

    public Simulation simulation() {
        return solve.simulation(model, scenarios, file);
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

    private static void checkSections(Node root) {
        for (String key : UNSUPPORTED) {
            Node section = root.find(key);
            if (section != null) {
                throw section.error("the section '" + key + "' is not supported by this release");
            }
        }
        root.allowOnly(KEYS);
    }

    private static String name(Path file, Node root) {
        Node given = root.find("name");
        String name = given == null ? "" : given.isNumber() ? given.digits() : given.asText();
        if (!name.isBlank()) {
            return name;
        }
        String fileName = String.valueOf(file.getFileName());
        int dot = fileName.lastIndexOf('.');
        String stem = dot > 0 ? fileName.substring(0, dot) : fileName;
        return stem.isBlank() ? "model" : stem;
    }
}
