package dev.costate.physics.spin.internal.columns;

import dev.costate.formats.FormatException;
import dev.costate.physics.spin.internal.files.ColumnNames;
import dev.costate.physics.spin.internal.files.SampleFile;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.DoublePredicate;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/** A file's columns by the quantities that they hold, which have PESummary's names. */
public final class SampleColumns {
    private final String source;
    private final SampleFile file;
    private final List<String> names;

    public SampleColumns(String source, SampleFile file) {
        this.source = source;
        this.file = file;
        this.names = List.copyOf(file.text().keySet());
    }

    public int size() {
        return file.text().values().iterator().next().size();
    }

    /** The columns, as the file names them. */
    public List<String> names() {
        return names;
    }

    /** The file's names for a quantity. The first is the one that is used. */
    public List<String> namesOf(String quantity) {
        return ColumnNames.matching(quantity, names);
    }

    boolean has(String quantity) {
        return !namesOf(quantity).isEmpty();
    }

    /** A column's cells, by the file's own name for it. */
    public List<String> text(String column) {
        List<String> cells = file.text().get(column);
        if (cells == null) {
            throw missing(column);
        }
        return cells;
    }

    /** A column's numbers in radians and solar masses, by the file's own name for it. */
    public double[] values(String column) {
        double scale = ColumnNames.scale(column);
        return Arrays.stream(file.numbers().apply(column))
                .map(value -> value * scale)
                .toArray();
    }

    public Optional<double[]> find(String quantity) {
        return namesOf(quantity).stream().findFirst().map(this::values);
    }

    public double[] get(String quantity) {
        return find(quantity).orElseThrow(() -> missing(quantity));
    }

    /** Whether the file has the quantity, with such a value in some row. */
    public boolean any(String quantity, DoublePredicate test) {
        return find(quantity).stream().flatMapToDouble(Arrays::stream).anyMatch(test);
    }

    /** Makes a new column from a function of the row. */
    public double[] each(IntToDoubleFunction value) {
        return IntStream.range(0, size()).mapToDouble(value).toArray();
    }

    public FormatException missing(String quantity) {
        return missing(quantity, "is needed");
    }

    /** The error for a missing column. The need completes a sentence that begins "which". */
    public FormatException missing(String quantity, String need) {
        return new FormatException(
                source,
                "the samples have no column " + quantity + ", which " + need
                        + " and is never guessed; their columns are " + String.join(", ", names));
    }
}
