package dev.costate.workbench.internal;

import dev.costate.formats.Node;
import dev.costate.ode.Parameters;
import java.util.LinkedHashSet;
import java.util.List;

/** Reads the numbers, lists and matrices of a parameter file. */
public final class ParameterValues {
    private ParameterValues() {}

    /** The flat array of {@code defaults}, with the table's values in their places. */
    public static double[] merge(Node table, Parameters defaults) {
        table.allowOnly(new LinkedHashSet<>(defaults.names()));
        double[] flat = defaults.toArray();
        int offset = 0;
        for (String name : defaults.names()) {
            List<Integer> shape = defaults.shape(name);
            Node given = table.find(name);
            if (given != null) {
                copy(given, shape, flat, offset);
            }
            offset += size(shape);
        }
        return flat;
    }

    private static void copy(Node given, List<Integer> shape, double[] flat, int offset) {
        if (shape.isEmpty()) {
            flat[offset] = given.asDouble();
            return;
        }
        if (!given.isList()) {
            throw given.mustBe(describe(shape));
        }
        List<Node> elements = given.asList();
        List<Integer> found = !elements.isEmpty() && elements.get(0).isList()
                ? List.of(elements.size(), elements.get(0).asList().size())
                : List.of(elements.size());
        if (!found.equals(shape)) {
            throw given.error(given.path() + " must be " + describe(shape)
                    + (shape.size() == 2 ? " (outputs x inputs)" : "") + ", not " + describe(found));
        }
        List<Integer> inner = shape.subList(1, shape.size());
        for (int i = 0; i < elements.size(); i++) {
            copy(elements.get(i), inner, flat, offset + i * size(inner));
        }
    }

    private static int size(List<Integer> shape) {
        int size = 1;
        for (int length : shape) {
            size *= length;
        }
        return size;
    }

    private static String describe(List<Integer> shape) {
        return shape.size() == 2
                ? "a " + shape.get(0) + " x " + shape.get(1) + " matrix"
                : "a list of " + shape.get(0) + (shape.get(0) == 1 ? " number" : " numbers");
    }
}
