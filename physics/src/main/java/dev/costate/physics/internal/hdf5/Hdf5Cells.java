package dev.costate.physics.internal.hdf5;

import io.jhdf.api.Dataset;
import io.jhdf.dataset.DatasetBase;
import io.jhdf.object.datatype.CompoundDataType;
import io.jhdf.object.datatype.CompoundDataType.CompoundDataMember;
import io.jhdf.object.datatype.DataType;
import io.jhdf.object.datatype.StringData;
import java.lang.reflect.Array;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.AbstractList;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;

/** Turns what jHDF reads, which is an array or for a compound type a map of them, into cells of text. */
final class Hdf5Cells {
    /** The names under which h5py, and others, store the two parts of a complex number. */
    private static final List<List<String>> COMPLEX_PARTS =
            List.of(List.of("r", "i"), List.of("real", "imag"), List.of("re", "im"));

    private static final char LOST_LETTER = 0xFFFD;

    private Hdf5Cells() {}

    /** One column, or one for each member of a compound, named as in {@code name.member}. The name may be empty. */
    static Map<String, List<String>> columns(String name, Dataset dataset) {
        Map<String, List<String>> columns = columnsOf(name, dataset.getData());
        if (dataset.getDataType() instanceof CompoundDataType compound) {
            for (CompoundDataMember member : compound.getMembers()) {
                columns.computeIfPresent(
                        joined(name, member.getName()),
                        (unused, cells) -> asUtf8(cells, dataset, member.getDataType(), member.getOffset()));
            }
        } else {
            columns.computeIfPresent(name, (unused, cells) -> asUtf8(cells, dataset, dataset.getDataType(), 0));
        }
        return columns;
    }

    /** h5py declares NumPy's byte strings as ASCII whatever they hold, so jHDF loses any other letter. */
    private static List<String> asUtf8(List<String> cells, Dataset dataset, DataType type, int offset) {
        if (!(type instanceof StringData && dataset instanceof DatasetBase stored)
                || dataset.getDimensions().length != 1
                || cells.stream().allMatch(cell -> cell.indexOf(LOST_LETTER) < 0)) {
            return cells;
        }
        ByteBuffer rows = stored.getDataBuffer();
        byte[] bytes = new byte[type.getSize()];
        List<String> decoded = new ArrayList<>();
        for (int row = 0; row < cells.size(); row++) {
            rows.get(row * dataset.getDataType().getSize() + offset, bytes);
            decoded.add(new String(bytes, StandardCharsets.UTF_8).split("\0", -1)[0]);
        }
        return decoded;
    }

    private static String joined(String name, String member) {
        return name.isEmpty() ? member : name + "." + member;
    }

    private static Map<String, List<String>> columnsOf(String name, Object data) {
        Map<String, List<String>> columns = new LinkedHashMap<>();
        if (!(data instanceof Map<?, ?> members)) {
            columns.put(name, texts(data));
            return columns;
        }
        for (List<String> parts : COMPLEX_PARTS) {
            Object real = members.get(parts.get(0));
            Object imaginary = members.get(parts.get(1));
            if (real != null && imaginary != null && members.keySet().equals(Set.copyOf(parts))) {
                columns.put(name, complex(real, imaginary));
                return columns;
            }
        }
        members.forEach((member, values) -> columns.putAll(columnsOf(joined(name, member.toString()), values)));
        return columns;
    }

    /**
     * Each element of an array. One that is an array itself has spaces between its values. The texts are made when they
     * are asked for, since they take ten times the memory of the numbers.
     */
    static List<String> texts(Object array) {
        return new AbstractList<>() {
            @Override
            public String get(int index) {
                return text(Array.get(array, index));
            }

            @Override
            public int size() {
                return Array.getLength(array);
            }
        };
    }

    private static String text(Object value) {
        if (value instanceof Float single) {
            return String.valueOf(single.doubleValue());
        }
        return value.getClass().isArray() ? String.join(" ", texts(value)) : value.toString();
    }

    /** Complex numbers as Python reads them, in the form {@code 1.5-2.0j}. */
    private static List<String> complex(Object real, Object imaginary) {
        return IntStream.range(0, Array.getLength(real))
                .mapToObj(index -> {
                    Object first = Array.get(real, index);
                    Object second = Array.get(imaginary, index);
                    if (first.getClass().isArray()) {
                        return String.join(" ", complex(first, second));
                    }
                    String sign = text(second).startsWith("-") ? "" : "+";
                    return text(first) + sign + text(second) + "j";
                })
                .toList();
    }
}
