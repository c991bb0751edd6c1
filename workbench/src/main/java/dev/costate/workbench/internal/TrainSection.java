package dev.costate.workbench.internal;

import dev.costate.formats.Node;
import dev.costate.training.Adam;
import dev.costate.training.Bfgs;
import dev.costate.training.Lbfgs;
import dev.costate.training.Stage;
import java.util.ArrayList;
import java.util.List;

/** {@code [train]}: the seed, the stages and the scenario that the report follows. */
public final class TrainSection {
    private static final double RATE = 0.01;
    private static final int ITERATIONS = 100;

    private final long seed;
    private final int nominal;
    private final List<Stage> stages = new ArrayList<>();

    TrainSection(Node table, Scope scope, int scenarios) {
        table.allowOnly("seed", "stages", "nominal");
        Node seedKey = table.find("seed");
        seed = seedKey == null ? 0 : scope.whole(seedKey, Long.MIN_VALUE, Long.MAX_VALUE);
        Node nominalKey = table.find("nominal");
        nominal = nominalKey == null ? 0 : (int) scope.whole(nominalKey, 0, scenarios - 1L);
        Node stageList = table.find("stages");
        if (stageList == null) {
            stages.add(Adam.rate(RATE).iterations(ITERATIONS));
            stages.add(Lbfgs.iterations(ITERATIONS));
        } else {
            for (Node stage : Keys.elements(stageList)) {
                stages.add(stage(stage, scope));
            }
        }
    }

    public long seed() {
        return seed;
    }

    public int nominal() {
        return nominal;
    }

    public List<Stage> stages() {
        return List.copyOf(stages);
    }

    private static Stage stage(Node table, Scope scope) {
        table.allowOnly("optimizer", "iterations", "rate", "memory");
        String optimizer = table.get("optimizer").asChoice(List.of("adam", "lbfgs", "bfgs"));
        Node count = table.find("iterations");
        int iterations = count == null ? ITERATIONS : scope.count(count, 0);
        Node rate = table.find("rate");
        if (rate != null && !optimizer.equals("adam")) {
            throw Keys.error(rate, "only adam has a rate; " + optimizer + " finds its own step");
        }
        Node memory = table.find("memory");
        if (memory != null && !optimizer.equals("lbfgs")) {
            throw Keys.error(memory, "only lbfgs has a memory, not " + optimizer);
        }
        return switch (optimizer) {
            case "adam" ->
                Keys.blaming(rate == null ? table : rate, () -> Adam.rate(scope.number(rate, RATE)))
                        .iterations(iterations);
            case "lbfgs" ->
                memory == null
                        ? Lbfgs.iterations(iterations)
                        : Lbfgs.iterations(iterations).memory(scope.count(memory, 1));
            default -> Bfgs.iterations(iterations);
        };
    }
}
