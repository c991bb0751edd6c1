package dev.costate.workbench;

import dev.costate.adjoint.Adjoint;
import dev.costate.adjoint.Cost;
import dev.costate.controllers.PolicyExport;
import dev.costate.formats.DataTable;
import dev.costate.formats.FormatException;
import dev.costate.formats.Node;
import dev.costate.formats.OutputFiles;
import dev.costate.formats.Toml;
import dev.costate.ode.Model;
import dev.costate.ode.Parameters;
import dev.costate.ode.PreciseSimulation;
import dev.costate.ode.Simulation;
import dev.costate.training.Fit;
import dev.costate.training.Stage;
import dev.costate.training.Training;
import dev.costate.workbench.internal.ModelDefinition;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * A model with its scenarios, solver, cost and training plan, read from TOML. Whatever is wrong with the file raises a
 * {@link FormatException} that gives the line, the key and the cause.
 *
 * <pre>{@code
 * var file = ModelFile.read(Path.of("examples/lqr.toml"), "solve.rtol=1e-9");
 * var result = file.training().run();
 * }</pre>
 */
public final class ModelFile {

    private final ModelDefinition definition;

    private ModelFile(ModelDefinition definition) {
        this.definition = definition;
    }

    /** Each override is a {@code dotted.key=value}, whose value is TOML or else bare text. */
    public static ModelFile read(Path file, String... overrides) {
        return read(file, List.of(overrides));
    }

    public static ModelFile read(Path file, List<String> overrides) {
        Node root = Toml.read(file);
        for (String override : overrides) {
            root = root.withOverride(override);
        }
        return new ModelFile(new ModelDefinition(file, root));
    }

    public Model model() {
        return definition.model();
    }

    /**
     * The model over its scenarios and span, with the file's solver and save times.
     *
     * @throws FormatException if the file has no {@code solve.stop}
     */
    public Simulation simulation() {
        return definition.simulation();
    }

    /**
     * The sum of the terms under {@code [cost]}.
     *
     * @throws FormatException if there are none
     */
    public Cost cost() {
        return definition.cost();
    }

    /**
     * The declared values and the weights drawn from {@code train.seed}, replaced by those in each parameter file in
     * turn. A value given as an override outranks the files.
     */
    public Parameters parameters(Path... parameterFiles) {
        Parameters declared = model().parameters(definition.train().seed());
        Parameters values = declared;
        for (Path file : parameterFiles) {
            values = ParameterFile.read(file, model(), values);
        }
        for (String name : definition.overriddenParameters()) {
            values = values.with(name, declared.get(name));
        }
        return values;
    }

    /** The simulation in the precision that {@code solve.precision} asks for, or empty if that is a double's. */
    public Optional<PreciseSimulation> precise(Simulation simulation) {
        return Optional.ofNullable(definition.precise(simulation));
    }

    /**
     * A function for each network, of the names that its input formulas use. Constants, parameters and tables are built
     * in.
     */
    public PolicyExport export(Parameters parameters) {
        return definition.export(parameters);
    }

    /** The gradient method of {@code solve.adjoint}. */
    public Adjoint adjoint() {
        return definition.adjoint();
    }

    /** Reasons to doubt a simulation, such as an input that does not cover its span, or a row left out of a table. */
    public List<String> warnings() {
        return definition.warnings();
    }

    /**
     * The {@link #warnings}, and the doubts that concern training alone, such as of the table under
     * {@code [validation]}.
     */
    public List<String> trainingWarnings() {
        return definition.trainingWarnings();
    }

    /** The training that {@code [train]} and {@code [validation]} describe. */
    public Training training() {
        return training(UnaryOperator.identity());
    }

    /** The file's {@link #training()}, on a simulation whose threads or kernel mode the operator may change. */
    public Training training(UnaryOperator<Simulation> tuning) {
        return definition.training(tuning.apply(simulation())).from(parameters());
    }

    /**
     * Reads a table to {@link #fit}. The model's names tell its header from any titles, settings and units around it.
     */
    public DataTable readData(Path file) {
        List<String> names = new ArrayList<>(List.of("t", "time"));
        names.addAll(model().stateNames());
        names.addAll(model().signalNames());
        names.addAll(model().scenarioNames());
        return DataTable.read(file, names);
    }

    /**
     * A fit to a table, with all that {@code [fit]} says. A scenario value without a column must have one value in the
     * file.
     *
     * @param timeColumn null for {@code t} or {@code time}
     * @param tuning may change the threads or the kernel mode
     * @param warnings is told of unused columns, of doubtful rows, and of inputs that do not cover the data
     */
    public Fit fit(
            DataTable data, @Nullable String timeColumn, UnaryOperator<Simulation> tuning, Consumer<String> warnings) {
        return definition.fit(data, timeColumn, tuning, warnings).from(parameters());
    }

    /** The index of the {@link #nominal} scenario among those of {@link #training}, which may hold some out. */
    public int nominalInTraining() {
        int nominal = nominal();
        int index = nominal;
        for (int run : definition.train().heldOut(simulation().scenarios().size())) {
            if (run < nominal) {
                index--;
            }
        }
        return index;
    }

    public List<Stage> stages() {
        return definition.train().stages();
    }

    /** The index of the scenario that reports follow and draw boldly. */
    public int nominal() {
        return definition.train().nominal();
    }

    /** {@code out/<name>}, with the name cut down to what is safe in a path. */
    public Path defaultFolder() {
        return Path.of("out", OutputFiles.safeName(model().name()));
    }
}
