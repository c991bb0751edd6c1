package dev.costate.ode.internal.tableau;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/** A resource of a method's coefficients. Each line is a key and a row of numbers, without its trailing zeros. */
public final class CoefficientFile {
    private final Map<String, List<double[]>> rows = new HashMap<>();

    public CoefficientFile(String method) {
        try (InputStream in = Objects.requireNonNull(CoefficientFile.class.getResourceAsStream(method + ".txt"))) {
            for (String line : new String(in.readAllBytes(), StandardCharsets.UTF_8).split("\n", -1)) {
                if (!line.isBlank() && !line.startsWith("#")) {
                    String[] words = line.strip().split(" ", -1);
                    double[] row = new double[words.length - 1];
                    for (int i = 0; i < row.length; i++) {
                        row[i] = Double.parseDouble(words[i + 1]);
                    }
                    rows.computeIfAbsent(words[0], key -> new ArrayList<>()).add(row);
                }
            }
        } catch (IOException unreadable) {
            throw new UncheckedIOException(unreadable);
        }
    }

    public double[][] rows(String key) {
        return rows.getOrDefault(key, List.of()).toArray(new double[0][]);
    }

    public double[] row(String key) {
        return rows(key)[0];
    }

    /** A first-order pair that comes with its interpolant. */
    public Tableau tableau(int errorOrder) {
        List<Weights> stages = weights("stage");
        int main = stages.size();
        stages.addAll(weights("dense-stage"));
        double[] centre = row("centre");
        return new Tableau(
                row("nodes"),
                stages,
                main,
                stages.get(main - 1),
                Weights.of(row("error")),
                errorOrder,
                centre.length == 0 ? 0 : centre[0],
                weights("power"));
    }

    private List<Weights> weights(String key) {
        List<Weights> weights = new ArrayList<>();
        for (double[] row : rows(key)) {
            weights.add(Weights.of(row));
        }
        return weights;
    }
}
