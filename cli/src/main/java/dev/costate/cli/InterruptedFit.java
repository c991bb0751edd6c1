package dev.costate.cli;

import dev.costate.formats.FormatException;
import dev.costate.ode.Parameters;
import dev.costate.workbench.ParameterFile;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Writes the best parameters of a fit so far if the program is told to end, as by Ctrl-C, before this is closed. */
final class InterruptedFit implements AutoCloseable {
    private final Path file;
    private final String measure;
    private final Thread hook = new Thread(this::save, "costate-interrupted-fit");
    private @Nullable Parameters best;
    private double cost;

    /** The measure is the key under which the file gives the cost. */
    InterruptedFit(Path file, String measure) {
        this.file = file;
        this.measure = measure;
        Runtime.getRuntime().addShutdownHook(hook);
    }

    synchronized void improved(Parameters parameters, double itsCost) {
        best = parameters;
        cost = itsCost;
    }

    private synchronized void save() {
        if (best == null) {
            return;
        }
        try {
            ParameterFile.write(file, best, Map.of(measure, cost));
            Terminal.complain("the fit was interrupted; the best parameters so far, with " + measure + " "
                    + Terminal.brief(cost) + ", are in " + file + ". To go on from them, add --parameters " + file);
        } catch (FormatException | UncheckedIOException failure) {
            Terminal.complain(String.valueOf(failure.getMessage()));
        }
    }

    @Override
    public void close() {
        try {
            Runtime.getRuntime().removeShutdownHook(hook);
        } catch (IllegalStateException ending) {
            // The hook is running already, and what it writes is as good as the result.
        }
    }
}
