package dev.costate.formats.internal.arrays;

import static java.nio.ByteOrder.BIG_ENDIAN;
import static java.nio.ByteOrder.LITTLE_ENDIAN;
import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.costate.formats.FormatException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.zip.CRC32;
import java.util.zip.CheckedInputStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipException;
import java.util.zip.ZipFile;

/** NumPy's .npy format, and its .npz archives of such files. */
public final class NumpyArrays {
    private static final String MAGIC = "\u0093NUMPY";
    private static final int LONGEST_HEADER = 1 << 20;
    private static final Pattern TYPE = Pattern.compile("'descr': *'([<>|=]?)([^']*)'");
    private static final Pattern SHAPE = Pattern.compile("'shape': *\\(((?:\\d{1,18}+L?,? *){0,32})\\)");
    private static final Pattern FORTRAN_ORDER = Pattern.compile("'fortran_order': *(True|False)");

    private NumpyArrays() {}

    public static List<RawArray> readArchive(Path file) throws IOException {
        List<RawArray> arrays = new ArrayList<>();
        try (var zip = new ZipFile(file.toFile())) {
            for (ZipEntry entry : zip.stream().toList()) {
                if (entry.getName().endsWith("/data.pkl")) {
                    throw new FormatException(
                            file.toString(),
                            "this is a file of torch.save, not an .npz archive; save the state_dict with safetensors"
                                    + " or numpy.savez");
                }
                if (!entry.isDirectory()) {
                    arrays.add(read(zip, entry, file + ", " + entry.getName()));
                }
            }
        } catch (ZipException damaged) {
            throw new IOException(
                    "it is no .npz archive, or is cut off or damaged (" + damaged.getMessage() + ")", damaged);
        }
        return arrays;
    }

    private static RawArray read(ZipFile zip, ZipEntry entry, String place) throws IOException {
        try (var in = new CheckedInputStream(zip.getInputStream(entry), new CRC32())) {
            RawArray array = read(in, entry.getName().replaceFirst("\\.npy$", ""), place);
            // ZipFile itself checks no sum.
            if (array.type() != null && in.read() < 0 && in.getChecksum().getValue() != entry.getCrc()) {
                throw new FormatException(place, "the array is damaged: its checksum is wrong");
            }
            return array;
        }
    }

    public static RawArray read(InputStream in, String name, String place) throws IOException {
        String header = header(in, place);
        Matcher shapeField = SHAPE.matcher(header);
        Matcher orderField = FORTRAN_ORDER.matcher(header);
        if (!shapeField.find() || !orderField.find()) {
            throw new FormatException(place, "the header of this .npy file is damaged");
        }
        List<Long> shape = new ArrayList<>();
        for (String size : shapeField.group(1).split("[L, ]+", -1)) {
            if (!size.isEmpty()) {
                shape.add(Long.parseLong(size));
            }
        }
        Matcher typeField = TYPE.matcher(header);
        boolean isPlain = typeField.find();
        String code = isPlain ? typeField.group(2) : "record";
        // NumPy's U8 is text, where that of safetensors is a byte.
        String typeName = code.matches("[fiub]\\d") ? code : "numpy " + code;
        NumberType type = NumberType.named(typeName);
        ByteBuffer data = RawArray.readBytes(in, type == null ? 0 : RawArray.size(type, shape, place));
        data.order(isPlain && typeField.group(1).equals(">") ? BIG_ENDIAN : LITTLE_ENDIAN);
        return new RawArray(
                name,
                place,
                typeName,
                List.copyOf(shape),
                data,
                orderField.group(1).equals("True"));
    }

    private static String header(InputStream in, String place) throws IOException {
        if (!new String(in.readNBytes(MAGIC.length()), ISO_8859_1).equals(MAGIC)) {
            throw new FormatException(place, "this is not an .npy file");
        }
        boolean isVersion1 = RawArray.readBytes(in, 2).get() == 1;
        ByteBuffer size =
                RawArray.readBytes(in, isVersion1 ? Short.BYTES : Integer.BYTES).order(LITTLE_ENDIAN);
        int length = isVersion1 ? Short.toUnsignedInt(size.getShort()) : size.getInt();
        if (length < 0 || length > LONGEST_HEADER) {
            throw new FormatException(place, "the header of this .npy file is damaged");
        }
        return ISO_8859_1.decode(RawArray.readBytes(in, length)).toString();
    }
}
