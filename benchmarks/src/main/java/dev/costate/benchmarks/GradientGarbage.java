package dev.costate.benchmarks;

import com.sun.management.ThreadMXBean;
import dev.costate.adjoint.Objective;
import dev.costate.workbench.ModelFile;
import java.lang.management.ManagementFactory;
import java.nio.file.Path;
import java.util.Map;
import java.util.function.Supplier;

/** Prints as JSON the bytes that a warm gradient allocates. The arguments are a model file and the seconds to spend. */
public final class GradientGarbage {
    private GradientGarbage() {}

    public static void main(String[] args) {
        ModelFile file = ModelFile.read(Path.of(args[0]));
        Objective objective = Objective.of(file.simulation().threads(1), file.cost());
        var thread = (ThreadMXBean) ManagementFactory.getThreadMXBean();
        Supplier<Object> bytes = () -> {
            long before = thread.getCurrentThreadAllocatedBytes();
            var unused = objective.gradient(file.parameters());
            return thread.getCurrentThreadAllocatedBytes() - before;
        };
        // The last gradient counts and not the leanest, which may have run on scalar code.
        Stopwatch.print(Map.of("bytes", bytes), args[1]);
    }
}
