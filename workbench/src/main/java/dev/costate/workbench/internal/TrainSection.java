package dev.costate.workbench.internal;

import dev.costate.formats.Node;
import dev.costate.ode.Scenarios;
import dev.costate.training.Adam;
import dev.costate.training.Bfgs;
import dev.costate.training.Lbfgs;
import dev.costate.training.Schedule;
import dev.costate.training.Stage;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** {@code [train]}: the seed, the stages, the share of scenarios that count or are held out, and the one that the report follows. */
public final class TrainSection {
    /** Without a final rate, a schedule ends at this share of the first. */
    private static final double FINAL_SHARE = 0.01;

    private static final Map<String, List<String>> OWN_KEYS = Map.of(
            "adam", List.of("rate", "final_rate", "schedule", "warm_up", "clip", "batch", "settling", "accuracy"),
            "lbfgs", List.of("memory", "tolerance"),
            "bfgs", List.of("tolerance"));

    private final Scope scope;
    private final long seed;
    private final int nominal;
    private final double tail;
    private final int heldOut;
    private final List<Stage> stages = new ArrayList<>();

    TrainSection(Node table, Scope scope, int scenarios) {
        this.scope = scope;
        table.allowOnly("seed", "stages", "nominal", "tail", "hold_out");
        Node seedKey = table.find("seed");
        seed = seedKey == null ? 0 : scope.whole(seedKey, Long.MIN_VALUE, Long.MAX_VALUE);
        Node nominalKey = table.find("nominal");
        nominal = nominalKey == null ? 0 : (int) scope.whole(nominalKey, 0, scenarios - 1L);
        tail = scope.number(table.find("tail"), 1);
        if (!(tail > 0 && tail <= 1)) {
            throw table.get("tail").mustBe("a share above 0 and up to 1");
        }
        double share = scope.number(table.find("hold_out"), 0);
        heldOut = (int) Math.round(share * scenarios);
        if (share != 0 && (heldOut < 1 || heldOut >= scenarios)) {
            throw table.get("hold_out")
                    .mustBe("a share that holds out some of the " + scenarios + " scenarios, but not all");
        }
        Node stageList = table.find("stages");
        if (stageList == null) {
            stages.addAll(Stage.defaults());
        } else {
            Keys.elements(stageList).forEach(stage -> stages.add(stage(stage)));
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

    public double tail() {
        return tail;
    }

    /** The indices of the scenarios that are held out, in order. The nominal one never is. */
    public int[] heldOut(int scenarios) {
        if (heldOut == 0) {
            return new int[0];
        }
        return Arrays.stream(Scenarios.runs(scenarios).permutation(seed))
                .filter(run -> run != nominal)
                .limit(heldOut)
                .sorted()
                .toArray();
    }

    private Stage stage(Node table) {
        List<String> optimizers = List.of("adam", "lbfgs", "bfgs");
        table.allowOnly(Stream.concat(
                        Stream.of("optimizer", "iterations", "stop"),
                        optimizers.stream().flatMap(TrainSection::ownKeys))
                .distinct()
                .toList());
        String optimizer = table.get("optimizer").asChoice(optimizers);
        table.asTable().forEach((key, value) -> {
            List<String> owners = optimizers.stream()
                    .filter(owner -> ownKeys(owner).anyMatch(key::equals))
                    .toList();
            if (!owners.isEmpty() && !owners.contains(optimizer)) {
                throw Keys.error(value, "only " + String.join(" and ", owners) + " can take this, not " + optimizer);
            }
        });
        Node count = table.find("iterations");
        int iterations = count == null ? Stage.DEFAULT_ITERATIONS : scope.count(count, 0);
        Stage stage = switch (optimizer) {
            case "adam" -> adam(table).iterations(iterations);
            case "lbfgs" -> Keys.applyEach(table, Lbfgs.iterations(iterations), this::withLbfgsKey);
            default -> Keys.applyEach(table, Bfgs.iterations(iterations), this::withBfgsKey);
        };
        Node stop = table.find("stop");
        return stop == null ? stage : stage.until(scope.number(stop));
    }

    private Lbfgs withLbfgsKey(Lbfgs stage, String key, Node value) {
        return switch (key) {
            case "memory" -> stage.memory(scope.count(value, 1));
            case "tolerance" -> stage.tolerance(scope.number(value));
            default -> stage;
        };
    }

    private Bfgs withBfgsKey(Bfgs stage, String key, Node value) {
        return key.equals("tolerance") ? stage.tolerance(scope.number(value)) : stage;
    }

    private static Stream<String> ownKeys(String optimizer) {
        return OWN_KEYS.getOrDefault(optimizer, List.of()).stream();
    }

    private Adam adam(Node table) {
        Node rate = table.find("rate");
        Adam adam = Keys.blaming(rate == null ? table : rate, () -> Adam.rate(scope.number(rate, Adam.DEFAULT_RATE)));
        return Keys.applyEach(table, adam, (before, key, value) -> switch (key) {
            case "schedule", "final_rate" ->
                before.schedule(
                        Keys.choice(table.find("schedule"), Schedule.COSINE),
                        scope.number(table.find("final_rate"), FINAL_SHARE * adam.rate()));
            case "warm_up" -> before.warmUp(scope.count(value, 0));
            case "accuracy" -> before.accuracy(scope.number(value));
            case "clip" -> before.clip(scope.number(value));
            case "batch" -> before.batch(scope.count(value, 1));
            case "settling" -> before.settling(scope.count(value, 0));
            default -> before;
        });
    }
}
