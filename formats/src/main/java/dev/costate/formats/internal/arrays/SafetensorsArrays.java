package dev.costate.formats.internal.arrays;

import static java.nio.ByteOrder.LITTLE_ENDIAN;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.costate.formats.FormatException;
import dev.costate.formats.Json;
import dev.costate.formats.Node;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;

/**
 * The safetensors format: the length of a JSON header, that header, and the little-endian bytes that it points into.
 */
public final class SafetensorsArrays {
    private static final int LONGEST_HEADER = 100_000_000;

    private record TensorEntry(String name, String typeName, List<Long> shape, long begin, long end) {}

    private SafetensorsArrays() {}

    public static List<RawArray> read(InputStream in, String source) throws IOException {
        long length = RawArray.readBytes(in, Long.BYTES).order(LITTLE_ENDIAN).getLong();
        if (length < 0 || length > LONGEST_HEADER) {
            throw new FormatException(source, "this is not a safetensors file, or its header is damaged");
        }
        String header = UTF_8.decode(RawArray.readBytes(in, (int) length)).toString();
        List<RawArray> arrays = new ArrayList<>();
        long position = 0;
        for (TensorEntry entry : entries(Json.parse(header, source))) {
            String place = source + ", " + entry.name;
            NumberType type = NumberType.named(entry.typeName);
            int size = type == null ? 0 : RawArray.size(type, entry.shape, place);
            if (entry.begin < position
                    || entry.end < entry.begin
                    || (type != null && entry.end - entry.begin != size)) {
                throw new FormatException(
                        place, "the array's offsets do not fit its shape, or overlap those of another");
            }
            in.skipNBytes(entry.begin - position);
            ByteBuffer data = RawArray.readBytes(in, size).order(LITTLE_ENDIAN);
            position = entry.begin + size;
            arrays.add(new RawArray(entry.name, place, entry.typeName, entry.shape, data, false));
        }
        return arrays;
    }

    /** The header's arrays, in the order of their bytes. */
    private static List<TensorEntry> entries(Node header) {
        List<TensorEntry> entries = new ArrayList<>();
        for (Map.Entry<String, Node> named : header.asTable().entrySet()) {
            if (named.getKey().equals("__metadata__")) {
                continue;
            }
            Node array = named.getValue();
            List<Long> offsets = integers(array.get("data_offsets"));
            if (offsets.size() != 2) {
                throw array.get("data_offsets").mustBe("a list of two numbers");
            }
            entries.add(new TensorEntry(
                    named.getKey(),
                    array.get("dtype").asText(),
                    integers(array.get("shape")),
                    offsets.get(0),
                    offsets.get(1)));
        }
        entries.sort(Comparator.comparingLong(TensorEntry::begin).thenComparingLong(TensorEntry::end));
        return entries;
    }

    private static List<Long> integers(Node list) {
        return list.asList().stream().map(Node::asLong).toList();
    }
}
