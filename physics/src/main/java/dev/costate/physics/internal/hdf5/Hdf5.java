package dev.costate.physics.internal.hdf5;

import dev.costate.formats.FormatException;
import dev.costate.ode.ModelException;
import io.jhdf.api.Attribute;
import io.jhdf.api.Dataset;
import io.jhdf.api.Group;
import io.jhdf.api.Link;
import io.jhdf.api.Node;
import io.jhdf.dataset.DatasetBase;
import io.jhdf.dataset.chunked.ChunkedDatasetV4;
import io.jhdf.exceptions.HdfException;
import io.jhdf.links.ExternalLink;
import io.jhdf.object.message.DataTypeMessage;
import java.io.UncheckedIOException;
import java.lang.reflect.Array;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A group or a dataset of an open HDF5 file. Links are followed. Whatever is missing or damaged raises a
 * {@link FormatException} that names it.
 */
public final class Hdf5 {
    /** The HDF5 library follows as many links. The limit ends a circle of them. */
    private static final int MOST_LINKS = 16;

    private final Hdf5Files files;
    private final Path file;
    /** This is a link only if it leads nowhere, which is no error until it is read. */
    private final Node node;

    private Hdf5(Hdf5Files files, Path file, Node node) {
        this.files = files;
        this.file = file;
        this.node = node;
    }

    public static boolean isHdf5(Path file) {
        return Hdf5Files.base(file) >= 0;
    }

    /** Opens a file for as long as the reader runs. */
    public static <T> T read(Path file, String expected, Function<Hdf5, T> reader) {
        var files = new Hdf5Files(expected);
        try (files) {
            return reader.apply(new Hdf5(files, file, files.root(file)));
        } catch (FormatException | ModelException | UncheckedIOException refusal) {
            throw refusal;
        } catch (RuntimeException | InternalError failure) {
            throw files.explain(file, failure);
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
        return Optional.ofNullable(find(path, MOST_LINKS));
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
        Dataset dataset = dataset();
        if (dataset.isEmpty() || dataset.getSize() == 0) {
            return new double[0];
        }
        double[] numbers = numbers(dataset.isScalar() ? dataset.getData() : dataset.getDataFlat());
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
        Dataset dataset = dataset();
        if (dataset.isEmpty()) {
            return List.of();
        }
        return Hdf5Cells.texts(dataset.isScalar() ? new Object[] {dataset.getData()} : dataset.getDataFlat());
    }

    /** The text of an attribute that holds a single value, unless the attributes are of a kind that cannot be read. */
    public Optional<String> attribute(String name) {
        Attribute attribute;
        try {
            attribute = node.getAttribute(name);
        } catch (HdfException unreadable) {
            // jHDF loads all of them at once, and one of a new type must not cost the dataset.
            return Optional.empty();
        }
        return attribute == null || attribute.isEmpty() || attribute.getSize() != 1
                ? Optional.empty()
                : Optional.of(
                        Hdf5Cells.texts(new Object[] {attribute.getData()}).get(0));
    }

    /** Whether it is a dataset with at least one dimension and one value. */
    public boolean hasRows() {
        return node instanceof Dataset dataset && !dataset.isEmpty() && !dataset.isScalar();
    }

    /**
     * A dataset as text, with a cell for each row: one column of this name, or one for each member of a compound. With
     * an empty name, the members keep their own.
     */
    public Map<String, List<String>> columns(String name) {
        Dataset dataset = dataset();
        return hasRows() ? Hdf5Cells.columns(name, dataset) : Map.of();
    }

    public FormatException error(String predicate) {
        return new FormatException(
                file.toString(), (node.getPath().equals("/") ? "the file" : node.getPath()) + " " + predicate);
    }

    private @Nullable Hdf5 find(String path, int links) {
        Hdf5 found = path.startsWith("/") ? new Hdf5(files, file, files.root(file)) : this;
        for (String name : path.split("/", -1)) {
            if (found != null && !name.isEmpty() && !name.equals(".")) {
                found = found.child(name, links);
            }
        }
        return found;
    }

    private @Nullable Hdf5 child(String name, int links) {
        Node child = node instanceof Group group ? group.getChild(name) : null;
        if (child == null) {
            return null;
        }
        Hdf5 target = null;
        if (child instanceof Link link && links > 0) {
            target = link instanceof ExternalLink
                    ? findElsewhere(link.getTargetPath(), links - 1)
                    : find(link.getTargetPath(), links - 1);
        }
        return target != null ? target : new Hdf5(files, file, child);
    }

    /** jHDF joins the other file's name and the path in it with a colon, which either may hold as well. */
    private @Nullable Hdf5 findElsewhere(String target, int links) {
        for (int colon = target.indexOf(':'); colon >= 0; colon = target.indexOf(':', colon + 1)) {
            Path other = file.resolveSibling(target.substring(0, colon));
            if (Files.isRegularFile(other)) {
                return new Hdf5(files, other, files.root(other)).find(target.substring(colon + 1), links);
            }
        }
        return null;
    }

    private Dataset dataset() {
        if (node instanceof Link link) {
            throw error("is a link to " + link.getTargetPath() + ", which leads nowhere");
        }
        if (!(node instanceof Dataset dataset)) {
            throw error("must be a dataset, not a group");
        }
        if (dataset instanceof DatasetBase stored
                && stored.getHeader().getMessageOfType(DataTypeMessage.class).isMessageShared()) {
            throw error("has a committed (named) datatype, which cannot be read; store it with a plain dtype");
        }
        if (dataset instanceof ChunkedDatasetV4 && hasRoomWithinRows(dataset)) {
            throw error("has chunks and room to grow beyond its first dimension, which cannot be read;"
                    + " store it without a maxshape");
        }
        return dataset;
    }

    /**
     * Unless two dimensions are unlimited, chunks are numbered by the largest shape. jHDF numbers them by the present
     * one, and would put values in the wrong places.
     */
    private static boolean hasRoomWithinRows(Dataset dataset) {
        long[] largest = dataset.getMaxSize();
        int[] shape = dataset.getDimensions();
        return Arrays.stream(largest).filter(size -> size < 0).count() < 2
                && IntStream.range(1, shape.length).anyMatch(axis -> largest[axis] != shape[axis]);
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
}
