package dev.costate.cli;

import dev.costate.ode.SolveException;
import dev.costate.training.Ending;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** How {@code train} and {@code fit} say why they ended. */
final class EndingOutput {
    private EndingOutput() {}

    /** The keys of the JSON, from the endings of the stages. */
    static Map<String, Object> json(List<Ending> endings, List<String> warnings) {
        Ending last = endings.get(endings.size() - 1);
        Map<String, Object> json = new LinkedHashMap<>();
        json.put("converged", last.converged());
        json.put("reason", last.reason());
        json.put("stages", endings.stream().map(EndingOutput::json).toList());
        json.put("warnings", warnings);
        return json;
    }

    static String text(List<Ending> endings) {
        var text = new StringBuilder();
        for (Ending ending : endings) {
            text.append(ending.optimizer())
                    .append(ending.converged() ? " converged: " : " ended without converging: ")
                    .append(ending.reason())
                    .append('\n');
        }
        return text.toString();
    }

    /** Reports a failure before the first iteration. The JSON has null for the keys that are missing. */
    static int failed(
            SolveException failure, boolean asJson, List<String> missing, List<String> warnings, double seconds) {
        String message = String.valueOf(failure.getMessage());
        if (asJson) {
            Map<String, @Nullable Object> json = new LinkedHashMap<>();
            missing.forEach(key -> json.put(key, null));
            json.put("seconds", seconds);
            json.put("converged", false);
            json.put("reason", message);
            json.put("warnings", warnings);
            json.put("message", message);
            Terminal.printJson(json);
        }
        Terminal.complain(message);
        return Command.NUMERICAL_FAILURE;
    }

    private static Map<String, Object> json(Ending ending) {
        Map<String, Object> json = new LinkedHashMap<>();
        json.put("optimizer", ending.optimizer());
        json.put("iterations", ending.iterations());
        json.put("converged", ending.converged());
        json.put("reason", ending.reason());
        return json;
    }
}
