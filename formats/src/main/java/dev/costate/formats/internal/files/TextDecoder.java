package dev.costate.formats.internal.files;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.costate.formats.FormatException;
import java.nio.charset.Charset;

/** Turns the bytes of a text file into a string. */
public final class TextDecoder {
    private static final char UNDECODABLE = 0xFFFD;
    private static final char BYTE_ORDER_MARK = 0xFEFF;
    private static final char DOS_END_OF_FILE = 0x1A;

    // These are bytes, each held as the character with the same number.
    private static final String UNDECODABLE_IN_UTF_8 = "\357\277\275";
    private static final String ZIP_SIGNATURE = "PK\3\4";
    private static final String OLD_OFFICE_SIGNATURE = "\320\317\021\340";
    private static final String GZIP_SIGNATURE = "\037\213";
    private static final String LITTLE_ENDIAN_MARK = "\377\376";
    private static final String BIG_ENDIAN_MARK = "\376\377";

    /** Western words have few accented letters in a row; Cyrillic, Greek and Asian ones have nothing else. */
    private static final int LONGEST_WESTERN_RUN = 2;

    private TextDecoder() {}

    public static String decode(byte[] bytes, String source) {
        String head = new String(bytes, 0, Math.min(bytes.length, 8), ISO_8859_1);
        refuseKnownBinary(head, source);
        Charset charset = charset(head);
        String text = normalise(new String(bytes, charset));
        if (text.indexOf(0) >= 0) {
            throw new FormatException(source, "this is binary data, not a text file");
        }
        int damage = text.indexOf(UNDECODABLE);
        // A file that spells out the replacement character was damaged before it was saved, and is read as it is.
        if (damage < 0 || new String(bytes, ISO_8859_1).contains(UNDECODABLE_IN_UTF_8)) {
            return text;
        }
        if (charset.equals(UTF_8) && looksWestern(text)) {
            String western = new String(bytes, Charset.forName("windows-1252"));
            if (western.indexOf(UNDECODABLE) < 0) {
                return normalise(western);
            }
        }
        int line = 1;
        for (int i = 0; i < damage; i++) {
            line += text.charAt(i) == '\n' ? 1 : 0;
        }
        throw new FormatException(
                source, line, "this is not " + charset + " text and its encoding cannot be told; save it as UTF-8");
    }

    /** Drops byte-order and end-of-file marks and makes every line end {@code \n}. */
    public static String normalise(String text) {
        int from = 0;
        int to = text.length();
        while (from < to && text.charAt(from) == BYTE_ORDER_MARK) {
            from++;
        }
        if (from < to && text.charAt(to - 1) == DOS_END_OF_FILE) {
            to--;
        }
        return text.substring(from, to).replace("\r\n", "\n").replace('\r', '\n');
    }

    private static void refuseKnownBinary(String head, String source) {
        if (head.startsWith(ZIP_SIGNATURE) || head.startsWith(OLD_OFFICE_SIGNATURE)) {
            throw new FormatException(source, "this is a workbook or an archive, not a text file; save it as CSV");
        }
        if (head.startsWith(GZIP_SIGNATURE)) {
            throw new FormatException(source, "this is compressed with gzip, not a text file; unpack it first");
        }
    }

    private static Charset charset(String head) {
        if (head.startsWith(LITTLE_ENDIAN_MARK + "\0\0")) {
            return Charset.forName("UTF-32LE");
        }
        if (head.startsWith("\0\0" + BIG_ENDIAN_MARK)) {
            return Charset.forName("UTF-32BE");
        }
        if (head.startsWith(LITTLE_ENDIAN_MARK) || isUnmarkedUtf16(head, 1)) {
            return UTF_16LE;
        }
        return head.startsWith(BIG_ENDIAN_MARK) || isUnmarkedUtf16(head, 0) ? UTF_16BE : UTF_8;
    }

    /** ASCII text in UTF-16 has a zero as one byte of each pair: the first (0) or the second (1). */
    private static boolean isUnmarkedUtf16(String head, int zeroAt) {
        for (int i = 0; i < head.length(); i++) {
            char c = head.charAt(i);
            if (i % 2 == zeroAt ? c != 0 : c < '\t') {
                return false;
            }
        }
        return head.length() >= 4;
    }

    /** Whether text read as UTF-8 has only short undecodable runs. Any valid non-ASCII means damaged UTF-8 instead. */
    private static boolean looksWestern(String text) {
        int run = 0;
        for (int i = 0; i < text.length(); i++) {
            char c = text.charAt(i);
            run = c == UNDECODABLE ? run + 1 : 0;
            if (run > LONGEST_WESTERN_RUN || (c > 127 && c != UNDECODABLE) || c < '\t') {
                return false;
            }
        }
        return true;
    }
}
