package dev.costate.autodiff.internal.kernel;

import dev.costate.autodiff.internal.kernel.program.PortRole;
import java.util.ArrayList;
import java.util.List;

/** Numbers the arrays of a kernel. Programs know arrays by these numbers, and callers by their ports. */
public final class PortTable {
    /** One array: its port, and its index among the arrays of that port. */
    private record Entry(Port port, int index, PortRole role) {}

    private final List<Entry> entries = new ArrayList<>();

    /** Declares a port of one array, and returns that array's number. */
    public int declare(Port port, PortRole role) {
        return declare(port, role, 1);
    }

    /** Declares a port of several arrays, which get consecutive numbers, and returns the first number. */
    public int declare(Port port, PortRole role, int arrays) {
        for (Entry earlier : entries) {
            if (earlier.port() == port) {
                throw new IllegalStateException("The port " + port + " is declared twice");
            }
        }
        int first = entries.size();
        for (int index = 0; index < arrays; index++) {
            entries.add(new Entry(port, index, role));
        }
        return first;
    }

    /** How many arrays are declared. */
    public int size() {
        return entries.size();
    }

    PortTable copy() {
        PortTable copy = new PortTable();
        copy.entries.addAll(entries);
        return copy;
    }

    /**
     * The bound arrays by their numbers, followed by the work array.
     *
     * @param onlyPrepares whether inputs and outputs may be left unbound
     */
    double[][] resolve(Bindings bindings, boolean onlyPrepares, double[] work) {
        double[][] arrays = new double[entries.size() + 1][];
        for (int i = 0; i < entries.size(); i++) {
            Entry entry = entries.get(i);
            double[] array = bindings.find(entry.port(), entry.index());
            boolean readWhenPreparing = entry.role() == PortRole.FIXED || entry.role() == PortRole.SHARED;
            if (array != null) {
                arrays[i] = array;
            } else if (readWhenPreparing || !onlyPrepares) {
                String place = entry.index() == 0 ? "" : " at index " + entry.index();
                throw new IllegalStateException("No array is bound to the port " + entry.port() + place);
            }
        }
        arrays[entries.size()] = work;
        return arrays;
    }
}
