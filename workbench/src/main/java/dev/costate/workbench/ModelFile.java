package dev.costate.workbench;

import dev.costate.adjoint.Cost;
import dev.costate.formats.FormatException;
import dev.costate.formats.Node;
import dev.costate.formats.OutputFiles;
import dev.costate.formats.Toml;
import dev.costate.ode.Model;
import dev.costate.ode.Parameters;
import dev.costate.ode.Simulation;
import dev.costate.training.Stage;
import dev.costate.workbench.internal.Document;
import java.nio.file.Path;
import java.util.List;

/**
 * A model with its scenarios, solver, cost and training plan, read from TOML. Whatever is wrong with the file raises a
 * {@link FormatException} that gives the line, the key and the cause.
 *
 * <pre>{@code
 * var file = ModelFile.read(Path.of("examples/lqr.toml"), "solve.rtol=1e-9");
 * var result = Training.of(file.simulation(), file.cost()).stages(file.stages()).from(file.parameters()).run();
 * }</pre>
 */
public final class ModelFile {
    

    private final Document document;

    private ModelFile(Document document) {
        this.document = document;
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
        return new ModelFile(new Document(file, root));
    }

    public Model model() {
        return document.model();
    }

    /**
     * The model over its scenarios and span, with the file's solver and save times.
     *
     * @throws FormatException if the file has no {@code solve.stop}
     */
    public Simulation simulation() {
        return document.simulation();
    }

    /**
     * The sum of the terms under {@code [cost]}.
     *
     * @throws FormatException if there are none
     */
    public Cost cost() {
        return document.cost();
    }

    /**
     * The declared values and the weights drawn from {@code train.seed}, replaced by those in each parameter file in
     * turn. A value given as an override outranks the files.
     */
    public Parameters parameters(Path... parameterFiles) {
        Parameters declared = model().parameters(document.train().seed());
        Parameters values = declared;
        for (Path file : parameterFiles) {
            values = ParameterFile.read(file, model(), values);
        }
        for (String name : document.overriddenParameters()) {
            values = values.with(name, declared.get(name));
        }
        return values;
    }

    public List<Stage> stages() {
        return document.train().stages();
    }

    /** The index of the scenario that reports follow and draw boldly. */
    public int nominal() {
        return document.train().nominal();
    }

    /** {@code out/<name>}, with the name cut down to what is safe in a path. */
    public Path defaultFolder() {
        return Path.of("out", OutputFiles.safeName(model().name()));
    }
}
