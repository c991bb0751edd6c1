package dev.costate.ode.internal.model;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.Mat;
import dev.costate.autodiff.Vec;
import dev.costate.ode.ModelException;
import java.lang.reflect.RecordComponent;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.function.BiFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Takes apart and rebuilds the values that hold expressions: vectors, matrices, and records of expressions and of these. */
public final class Structure {
    private final BiFunction<String, Expr, Expr> leaf;
    private final Map<String, Shape> shapes;
    private final List<String> leaves = new ArrayList<>();

    private Structure(BiFunction<String, Expr, Expr> leaf, Map<String, Shape> shapes) {
        this.leaf = leaf;
        this.shapes = shapes;
    }

    /**
     * The same structure with each scalar replaced. Scalars are named as in {@code name[1]}, {@code name[0,2]} and {@code
     * name.field}, and the shape of the whole and of each part is entered in {@code shapes}.
     */
    @SuppressWarnings("unchecked") // Each part is rebuilt as its own class.
    public static <S> S map(String name, S value, Map<String, Shape> shapes, BiFunction<String, Expr, Expr> leaf) {
        return (S) new Structure(leaf, shapes).visit(name, value);
    }

    /** Visits the matching scalars of two values of one shape. */
    public static <S> void pair(S first, S second, BiConsumer<Expr, Expr> visitor) {
        Map<String, Expr> left = scalars("", first);
        Map<String, Expr> right = scalars("", second);
        if (!left.keySet().equals(right.keySet())) {
            throw new ModelException("the states " + left.values()
                    + " need a value of the same shape, not one with the elements " + right.keySet());
        }
        left.forEach((key, state) -> visitor.accept(state, right.get(key)));
    }

    /** The scalars of a value that has this name, by their own names and in order. */
    static <S> Map<String, Expr> scalars(String name, S value) {
        Map<String, Expr> scalars = new LinkedHashMap<>();
        map(name, value, new HashMap<>(), (element, scalar) -> scalars.computeIfAbsent(element, unused -> scalar));
        return scalars;
    }

    private Object visit(String name, @Nullable Object value) {
        int first = leaves.size();
        Object rebuilt;
        if (value instanceof Expr expr) {
            return scalar(name, expr);
        } else if (value instanceof Vec vector) {
            rebuilt = Vec.generate(vector.size(), i -> scalar(name + "[" + i + "]", vector.get(i)));
        } else if (value instanceof Mat matrix) {
            rebuilt = Mat.ofRows(IntStream.range(0, matrix.rows())
                    .mapToObj(i -> Vec.generate(
                            matrix.columns(), j -> scalar(name + "[" + i + "," + j + "]", matrix.get(i, j))))
                    .toList());
        } else if (value instanceof Record record) {
            rebuilt = record(name, record);
        } else {
            throw new ModelException("'" + name + "' must be an Expr, a Vec, a Mat or a record of those, not "
                    + (value == null ? "null" : "a " + value.getClass().getSimpleName()));
        }
        List<String> elements = List.copyOf(leaves.subList(first, leaves.size()));
        List<Integer> dimensions =
                value instanceof Mat matrix ? List.of(matrix.rows(), matrix.columns()) : List.of(elements.size());
        shapes.put(name, new Shape(dimensions, elements));
        return rebuilt;
    }

    private Expr scalar(String name, Expr value) {
        leaves.add(name);
        return leaf.apply(name, value);
    }

    private Object record(String name, Record record) {
        RecordComponent[] components = record.getClass().getRecordComponents();
        Class<?>[] types = new Class<?>[components.length];
        Object[] parts = new Object[components.length];
        try {
            for (int i = 0; i < parts.length; i++) {
                var accessor = components[i].getAccessor();
                accessor.setAccessible(true);
                types[i] = components[i].getType();
                parts[i] = visit(name + "." + components[i].getName(), accessor.invoke(record));
            }
            var constructor = record.getClass().getDeclaredConstructor(types);
            constructor.setAccessible(true);
            return constructor.newInstance(parts);
        } catch (ReflectiveOperationException closed) {
            var refusal = new ModelException("the record for '" + name + "' cannot be rebuilt: " + closed);
            refusal.initCause(closed);
            throw refusal;
        }
    }
}
