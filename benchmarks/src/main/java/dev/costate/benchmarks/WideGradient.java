package dev.costate.benchmarks;

import dev.costate.adjoint.Objective;
import dev.costate.formats.Json;
import dev.costate.ode.Parameters;
import dev.costate.workbench.ModelFile;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.Map;

/** Times the gradient of a model whose weights are too many for JSON, and prints each setting's error and time. */
public final class WideGradient {
    private WideGradient() {}

    /**
     * The arguments are the model file, files of the weights and of the exact gradient, the error to meet, the seconds
     * to spend, and settings from the cheapest on. A setting is a list of the model file's overrides, with semicolons
     * between them. The first that meets the error is timed, and ends the search.
     */
    public static void main(String[] args) throws IOException {
        double[] weights = doubles(Path.of(args[1]));
        double[] exact = doubles(Path.of(args[2]));
        for (int i = 5; i < args.length; i++) {
            ModelFile file = ModelFile.read(Path.of(args[0]), args[i].split(";", -1));
            Objective objective = Objective.of(file.simulation(), file.cost()).adjoint(file.adjoint());
            Parameters parameters = Parameters.of(file.model(), weights);
            double error =
                    relativeError(objective.gradient(parameters).parameters().toArray(), exact);
            if (error <= Double.parseDouble(args[3]) || i == args.length - 1) {
                Runnable gradient = () -> {
                    var unused = objective.gradient(parameters);
                };
                double warm = Collections.min(Stopwatch.repeat(gradient, Double.parseDouble(args[4])));
                System.out.println(Json.compact(Map.of("setting", i - 5, "error", error, "warm", warm)));
                return;
            }
        }
    }

    /** The file has little-endian doubles, layer by layer: the weights row by row, and then the biases. */
    private static double[] doubles(Path file) throws IOException {
        var buffer = ByteBuffer.wrap(Files.readAllBytes(file))
                .order(ByteOrder.LITTLE_ENDIAN)
                .asDoubleBuffer();
        double[] values = new double[buffer.remaining()];
        buffer.get(values);
        return values;
    }

    private static double relativeError(double[] actual, double[] exact) {
        double difference = 0;
        double size = 0;
        for (int i = 0; i < exact.length; i++) {
            difference += (actual[i] - exact[i]) * (actual[i] - exact[i]);
            size += exact[i] * exact[i];
        }
        return Math.sqrt(difference / size);
    }
}
