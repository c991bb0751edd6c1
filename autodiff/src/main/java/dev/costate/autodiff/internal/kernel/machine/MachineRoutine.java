package dev.costate.autodiff.internal.kernel.machine;

import dev.costate.autodiff.internal.kernel.backend.Routine;
import dev.costate.autodiff.internal.kernel.program.Lanes;
import java.lang.ref.Reference;
import java.util.Arrays;

/**
 * A routine that is one call into machine code. The code gets a table with the addresses of the arrays that it uses, and checks no
 * bounds, so their lengths are checked here.
 */
public class MachineRoutine extends Routine {
    private static final int ALL_LANES = Lanes.BLOCK.all();

    private final ExecutableCode code;
    private final int entry;
    private final int count;

    /** For each entry of the table, its port. Further elements are 0, and fill the arguments of the call. */
    private final int[] tablePorts;

    private final int[] leastLengths;

    // Where many arrays are passed, each thread lists them in a table of its own, so that no call allocates.
    @SuppressWarnings("ThreadLocalUsage")
    private final ThreadLocal<double[][]> tables = new ThreadLocal<>();

    /**
     * Describes the code that starts at an offset.
     *
     * @param tablePorts the port of each entry in the code's table
     * @param leastLengths for each entry, how many elements the code may touch
     */
    public MachineRoutine(ExecutableCode code, int entry, int[] tablePorts, int[] leastLengths) {
        this.code = code;
        this.entry = entry;
        count = tablePorts.length;
        this.tablePorts = Arrays.copyOf(tablePorts, Math.max(count, NativeCalls.DIRECT_ARRAYS));
        this.leastLengths = leastLengths.clone();
    }

    public final ExecutableCode code() {
        return code;
    }

    /** The array that an entry of the table stands for. */
    public final double[] array(double[][] ports, int tableEntry) {
        double[] array = ports[tablePorts[tableEntry]];
        if (array == null || array.length < leastLengths[tableEntry]) {
            throw new IllegalStateException(
                    "Array " + tablePorts[tableEntry] + " of a kernel needs " + leastLengths[tableEntry]
                            + " elements, but " + (array == null ? "is not bound" : "has " + array.length));
        }
        return array;
    }

    @Override
    public final void run(double[][] ports, int active) {
        for (int i = 0; i < count; i++) {
            array(ports, i);
        }
        try {
            boolean ran = count <= NativeCalls.DIRECT_ARRAYS
                    ? runOnFew(ports, active & ALL_LANES)
                    : runOnMany(ports, active & ALL_LANES);
            if (!ran) {
                throw new OutOfMemoryError("The JVM could not hand an array to machine code");
            }
        } finally {
            Reference.reachabilityFence(this);
        }
    }

    private boolean runOnFew(double[][] ports, int active) {
        int[] at = tablePorts;
        return NativeCalls.run(
                code.address(),
                entry,
                active,
                count,
                ports[at[0]],
                ports[at[1]],
                ports[at[2]],
                ports[at[3]],
                ports[at[4]],
                ports[at[5]],
                ports[at[6]],
                ports[at[7]],
                ports[at[8]],
                ports[at[9]],
                ports[at[10]],
                ports[at[11]],
                ports[at[12]],
                ports[at[13]],
                ports[at[14]],
                ports[at[15]]);
    }

    private boolean runOnMany(double[][] ports, int active) {
        double[][] table = tables.get();
        if (table == null) {
            table = new double[count][];
            tables.set(table);
        }
        for (int i = 0; i < count; i++) {
            table[i] = ports[tablePorts[i]];
        }
        try {
            return NativeCalls.runOnMany(code.address(), entry, active, count, table);
        } finally {
            Arrays.fill(table, null);
        }
    }
}
