package dev.costate.physics.rigid.internal.urdf;

import dev.costate.formats.FormatException;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Mends the slips that robots' own tools forgive and a strict XML parser does not, and expands entities that stand for
 * plain text. Every line keeps its number.
 */
final class XmlText {
    private static final int LONGEST_ENTITY = 1000;
    private static final Set<String> PREDEFINED = Set.of("amp", "lt", "gt", "quot", "apos");
    private static final Pattern DECLARATION =
            Pattern.compile("<!ENTITY\\s+([^\\s%]+)\\s+(?:\"([^\"]*)\"|'([^']*)'|SYSTEM|PUBLIC)");
    private static final Pattern AMPERSAND = Pattern.compile("&(?:(#?[\\w.:-]+);)?");

    private final String file;
    private final String text;
    private final Map<String, String> plainEntities = new HashMap<>();

    private XmlText(String file, String text) {
        this.file = file;
        this.text = text;
    }

    static String repaired(String text, String file) {
        // The text is decoded already, and editors put blank lines and comments before the declaration.
        String bare = withoutComments(text).replaceFirst("<\\?xml\\s[^>\\n]*\\?>", "");
        return new XmlText(file, bare).withEntitiesExpanded();
    }

    /** XML forbids the rows of dashes that people put in comments. Character data means nothing in a robot's file. */
    private static String withoutComments(String text) {
        var kept = new StringBuilder();
        int from = 0;
        int start = text.indexOf("<!");
        while (start >= 0) {
            boolean isComment = text.startsWith("<!--", start);
            if (isComment || text.startsWith("<![CDATA[", start)) {
                int end = text.indexOf(isComment ? "-->" : "]]>", start + "<!--".length());
                if (end < 0) {
                    break;
                }
                kept.append(text, from, start).append("\n".repeat(lineEnds(text, start, end)));
                from = end + "-->".length();
            }
            start = text.indexOf("<!", Math.max(from, start + 1));
        }
        return kept.append(text, from, text.length()).toString();
    }

    private String withEntitiesExpanded() {
        Matcher declared = DECLARATION.matcher(text);
        while (declared.find()) {
            String value = declared.group(2) == null ? declared.group(3) : declared.group(2);
            if (value != null && value.length() <= LONGEST_ENTITY && value.matches("[^<&%\"']*")) {
                plainEntities.putIfAbsent(declared.group(1), value.replace('\n', ' '));
            }
        }
        var expanded = new StringBuilder();
        Matcher ampersand = AMPERSAND.matcher(text);
        while (ampersand.find()) {
            ampersand.appendReplacement(expanded, Matcher.quoteReplacement(expansion(ampersand)));
        }
        return ampersand.appendTail(expanded).toString();
    }

    private String expansion(Matcher ampersand) {
        String name = ampersand.group(1);
        if (name == null) {
            return "&amp;";
        }
        if (name.startsWith("#") || PREDEFINED.contains(name)) {
            return ampersand.group();
        }
        String value = plainEntities.get(name);
        if (value == null) {
            throw new FormatException(
                    file,
                    1 + lineEnds(text, 0, ampersand.start()),
                    "the entity &" + name + "; is not expanded: only those are that this file declares as plain text,"
                            + " without markup or other entities; write its content in its place");
        }
        return value;
    }

    private static int lineEnds(String text, int from, int to) {
        int count = 0;
        for (int at = from; at < to; at++) {
            count += text.charAt(at) == '\n' ? 1 : 0;
        }
        return count;
    }
}
