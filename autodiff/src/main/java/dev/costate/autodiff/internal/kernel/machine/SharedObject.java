package dev.costate.autodiff.internal.kernel.machine;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.util.Map;

/**
 * Writes the smallest ELF library that the dynamic linkers of glibc and musl load: a writable segment for the tables, and a
 * read-only one for the code. The layout is that of the System V ABI, chapters 4 and 5.
 */
public final class SharedObject {
    /** A kind of processor, with its number in the ELF header. */
    public enum Machine {
        X86_64(62);

        private final int number;

        Machine(int number) {
            this.number = number;
        }
    }

    private static final int PAGE = 4096;

    // The sizes of the format's structures.
    private static final int FILE_HEADER = 64;
    private static final int SEGMENT_HEADER = 56;
    private static final int SECTION_HEADER = 64;
    private static final int DYNAMIC_ENTRY = 16;
    private static final int SYMBOL = 24;

    // The kinds of segment, and their permissions.
    private static final int PT_LOAD = 1;
    private static final int PT_DYNAMIC = 2;
    private static final int PT_GNU_STACK = 0x6474e551;
    private static final int READ_WRITE = 6;
    private static final int READ_EXECUTE = 5;

    // The tags of the dynamic table.
    private static final int DT_NULL = 0;
    private static final int DT_HASH = 4;
    private static final int DT_STRTAB = 5;
    private static final int DT_SYMTAB = 6;
    private static final int DT_STRSZ = 10;
    private static final int DT_SYMENT = 11;

    private static final int ET_DYN = 3;
    private static final int GLOBAL_FUNCTION = 0x12;

    private static final int SEGMENTS = 4;
    private static final int DYNAMIC_TABLE = FILE_HEADER + SEGMENTS * SEGMENT_HEADER;
    private static final int DYNAMIC_LENGTH = 6 * DYNAMIC_ENTRY;
    private static final int SYMBOL_TABLE = DYNAMIC_TABLE + DYNAMIC_LENGTH;

    private final ByteBuffer file;

    private SharedObject(int codeLength) {
        file = ByteBuffer.allocate(PAGE + codeLength).order(ByteOrder.LITTLE_ENDIAN);
    }

    /** A library that exports functions which start at these offsets in the code. Their names must fit in a page. */
    static byte[] of(Machine machine, byte[] code, Map<String, Integer> symbols) {
        var library = new SharedObject(code.length);
        library.writeFileHeader(machine);
        library.writeSegment(PT_LOAD, READ_WRITE, 0, PAGE, PAGE);
        library.writeSegment(PT_LOAD, READ_EXECUTE, PAGE, code.length, PAGE);
        library.writeSegment(PT_DYNAMIC, READ_WRITE, DYNAMIC_TABLE, DYNAMIC_LENGTH, Long.BYTES);
        // Without this segment, loading the library would make every thread's stack executable.
        library.writeSegment(PT_GNU_STACK, READ_WRITE, 0, 0, 0);
        library.writeTables(symbols);
        library.file.put(PAGE, code);
        return library.file.array();
    }

    private void writeFileHeader(Machine machine) {
        byte[] sixtyFourBitLittleEndian = {0x7f, 'E', 'L', 'F', 2, 1, 1, 0, 0, 0, 0, 0, 0, 0, 0, 0};
        file.put(sixtyFourBitLittleEndian)
                .putShort((short) ET_DYN)
                .putShort((short) machine.number)
                .putInt(1);
        // There is no entry point, no table of sections and no flag.
        file.putLong(0).putLong(FILE_HEADER).putLong(0).putInt(0);
        file.putShort((short) FILE_HEADER).putShort((short) SEGMENT_HEADER).putShort((short) SEGMENTS);
        file.putShort((short) SECTION_HEADER).putShort((short) 0).putShort((short) 0);
    }

    /** A segment lies at the same offset in the file and in memory. */
    private void writeSegment(int kind, int permissions, int offset, int length, int alignment) {
        file.putInt(kind).putInt(permissions);
        file.putLong(offset).putLong(offset).putLong(offset);
        file.putLong(length).putLong(length).putLong(alignment);
    }

    private void writeTables(Map<String, Integer> symbols) {
        // Symbol 0 is reserved, and the table of names starts with an empty one.
        int count = symbols.size() + 1;
        StringBuilder names = new StringBuilder("\0");
        file.position(SYMBOL_TABLE + SYMBOL);
        for (Map.Entry<String, Integer> symbol : symbols.entrySet()) {
            // Any section number but 0 says that the symbol is defined here.
            file.putInt(names.length())
                    .put((byte) GLOBAL_FUNCTION)
                    .put((byte) 0)
                    .putShort((short) 1);
            file.putLong((long) PAGE + symbol.getValue()).putLong(0);
            names.append(symbol.getKey()).append('\0');
        }

        // The hash table has one bucket, whose chain runs from the last symbol down to the first.
        int hashTable = file.position();
        file.putInt(1).putInt(count).putInt(count - 1);
        for (int symbol = 0; symbol < count; symbol++) {
            file.putInt(Math.max(0, symbol - 1));
        }

        int nameTable = file.position();
        file.put(names.toString().getBytes(StandardCharsets.US_ASCII));

        file.position(DYNAMIC_TABLE);
        file.putLong(DT_HASH).putLong(hashTable);
        file.putLong(DT_STRTAB).putLong(nameTable);
        file.putLong(DT_STRSZ).putLong(names.length());
        file.putLong(DT_SYMTAB).putLong(SYMBOL_TABLE);
        file.putLong(DT_SYMENT).putLong(SYMBOL);
        file.putLong(DT_NULL).putLong(0);
    }
}
