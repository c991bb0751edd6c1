package dev.costate.training.internal.fit;

import dev.costate.formats.Spelling;
import dev.costate.ode.Model;
import dev.costate.ode.ModelException;
import java.util.ArrayList;
import java.util.List;

/** Checks the names that a fit is given against its model. */
public final class ModelNames {
    private ModelNames() {}

    public static void requireOutput(Model model, String name) {
        List<String> outputs = new ArrayList<>(model.stateNames());
        outputs.addAll(model.signalNames());
        requireAmong(outputs, "state or signal", name);
    }

    public static void requireState(Model model, String name) {
        requireAmong(model.stateNames(), "state", name);
    }

    static void requireScenarioValue(Model model, String name) {
        requireAmong(model.scenarioNames(), "scenario value", name);
    }

    private static void requireAmong(List<String> known, String kind, String name) {
        if (!known.contains(name)) {
            throw new ModelException("there is no " + kind + " '" + name + "'; " + Spelling.hint(name, known));
        }
    }
}
