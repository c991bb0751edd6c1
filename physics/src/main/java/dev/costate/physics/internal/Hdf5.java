package dev.costate.physics.internal;

import dev.costate.formats.FormatException;
import dev.costate.ode.ModelException;
import io.jhdf.HdfFile;
import io.jhdf.api.Dataset;
import io.jhdf.api.Group;
import io.jhdf.api.Node;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.lang.reflect.Array;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** A group or a dataset of an open HDF5 file. Whatever is missing or damaged raises a {@link FormatException} that names it. */
public final class Hdf5 {
    private static final byte[] SIGNATURE = {(byte) 0x89, 'H', 'D', 'F'};

    private final String file;
    private final Node node;

    private Hdf5(String file, Node node) {
        this.file = file;
        this.node = node;
    }

    public static boolean isHdf5(Path file) {
        return Files.isRegularFile(file) && Arrays.equals(start(file, SIGNATURE.length), SIGNATURE);
    }

    /** Opens a file for as long as the reader runs. */
    public static <T> T read(Path file, String expected, Function<Hdf5, T> reader) {
        if (!isHdf5(file)) {
            String found = !Files.isRegularFile(file)
                    ? "no such file"
                    : new String(start(file, 40), StandardCharsets.ISO_8859_1).startsWith("version https://git-lfs")
                            ? "a Git LFS pointer; fetch the file itself with git lfs pull"
                            : "a file that is not HDF5";
            throw new FormatException(file.toString(), "expected " + expected + ", but found " + found);
        }
        try (var open = new HdfFile(file)) {
            return reader.apply(new Hdf5(file.toString(), open));
        } catch (FormatException | ModelException refusal) {
            throw refusal;
        } catch (RuntimeException | InternalError damage) {
            var failure = new FormatException(
                    file.toString(),
                    "expected " + expected + ", but found an HDF5 file that is cut off or damaged ("
                            + damage.getMessage() + ")");
            failure.initCause(damage);
            throw failure;
        }
    }

    /** The names in a group, in alphabetical order. */
    public List<String> names() {
        return node instanceof Group group
                ? group.getChildren().keySet().stream().sorted().toList()
                : List.of();
    }

    public boolean isGroup() {
        return node instanceof Group;
    }

    public Optional<Hdf5> find(String path) {
        Node found = node;
        for (String name : path.split("/", -1)) {
            found = found instanceof Group group ? group.getChildren().get(name) : null;
        }
        return Optional.ofNullable(found).map(child -> new Hdf5(file, child));
    }

    public Hdf5 get(String path) {
        return find(path)
                .orElseThrow(() -> error("lacks " + path + "; it has "
                        + String.join(", ", names().subList(0, Math.min(8, names().size())))
                        + (names().size() > 8 ? " and more" : "")));
    }

    /** The length of each dimension. */
    public int[] shape() {
        return dataset().getDimensions();
    }

    /** All numbers, row by row. */
    public double[] numbers() {
        double[] numbers = dataset().isEmpty() || dataset().getSize() == 0
                ? new double[0]
                : numbers(dataset().isScalar() ? dataset().getData() : dataset().getDataFlat());
        if (numbers == null) {
            throw error("must hold numbers");
        }
        return numbers;
    }

    public double[] numbers(int count) {
        double[] numbers = numbers();
        if (numbers.length != count) {
            throw error("must hold " + count + " numbers, not " + numbers.length);
        }
        return numbers;
    }

    public double number() {
        return numbers(1)[0];
    }

    /** Each element as text. */
    public List<String> texts() {
        return dataset().isEmpty()
                ? List.of()
                : texts(
                        dataset().isScalar()
                                ? new Object[] {dataset().getData()}
                                : dataset().getDataFlat());
    }

    /** The members of a compound dataset, or the one-dimensional datasets of a group, as text. */
    public Map<String, List<String>> columns() {
        Map<String, List<String>> columns = new LinkedHashMap<>();
        if (isGroup()) {
            names().stream()
                    .filter(name -> !get(name).isGroup()
                            && get(name).shape().length == 1
                            && !get(name).dataset().isCompound())
                    .forEach(name -> columns.put(name, get(name).texts()));
        } else if (dataset().isCompound() && dataset().getData() instanceof Map<?, ?> members) {
            members.forEach((name, values) ->
                    columns.put(String.valueOf(name), values instanceof Map ? List.of() : texts(values)));
        }
        columns.values().removeIf(List::isEmpty);
        return columns;
    }

    public FormatException error(String predicate) {
        return new FormatException(file, (node.getPath().equals("/") ? "the file" : node.getPath()) + " " + predicate);
    }

    private Dataset dataset() {
        if (!(node instanceof Dataset dataset)) {
            throw error("must be a dataset, not a group");
        }
        return dataset;
    }

    private static double @Nullable [] numbers(Object data) {
        if (data instanceof double[] doubles) {
            return doubles;
        }
        Object array = data.getClass().isArray() ? data : new Object[] {data};
        return Array.getLength(array) > 0 && !(Array.get(array, 0) instanceof Number)
                ? null
                : IntStream.range(0, Array.getLength(array))
                        .mapToDouble(i -> ((Number) Array.get(array, i)).doubleValue())
                        .toArray();
    }

    private static List<String> texts(Object array) {
        return IntStream.range(0, Array.getLength(array))
                .mapToObj(i -> Array.get(array, i))
                .map(value -> value instanceof Float single
                        ? String.valueOf(single.doubleValue())
                        : value.getClass().isArray() ? String.join(" ", texts(value)) : String.valueOf(value))
                .toList();
    }

    private static byte[] start(Path file, int bytes) {
        try (InputStream in = Files.newInputStream(file)) {
            return in.readNBytes(bytes);
        } catch (IOException failure) {
            throw new UncheckedIOException(file + ": cannot read the file: " + failure.getMessage(), failure);
        }
    }
}
