package dev.costate.physics.rigid.internal.urdf;

import dev.costate.formats.FormatException;
import dev.costate.formats.TextFiles;
import java.io.StringReader;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import javax.xml.stream.XMLInputFactory;
import javax.xml.stream.XMLStreamConstants;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamReader;

/**
 * An XML element that knows its line, and which of its parts have been read. Nothing outside the file is ever opened.
 */
final class XmlElement {
    private static final Pattern NUMBER = Pattern.compile("[-+]?(\\d+\\.?\\d*|\\.\\d+)([eE][-+]?\\d+)?");
    private static final String EXPAND =
            "; the file is xacro, so expand it first, as with: xacro robot.urdf.xacro > robot.urdf";

    /** Nothing that is read lies deeper within an element. */
    private static final int DEEPEST_COMPARED = 4;

    final String tag;

    private final String file;
    private final int line;
    private final Map<String, String> attributes = new LinkedHashMap<>();
    private final List<XmlElement> children = new ArrayList<>();
    private final Set<String> readAttributes = new HashSet<>();
    private final Set<String> readTags = new HashSet<>();
    private final List<String> leftOut = new ArrayList<>();

    private XmlElement(String tag, String file, int line) {
        this.tag = tag;
        this.file = file;
        this.line = line;
    }

    static XmlElement read(Path path) {
        XMLInputFactory factory = XMLInputFactory.newDefaultFactory();
        factory.setProperty(XMLInputFactory.SUPPORT_DTD, false);
        factory.setProperty(XMLInputFactory.IS_SUPPORTING_EXTERNAL_ENTITIES, false);
        // Simulators' extensions often use prefixes that the file never declares.
        factory.setProperty(XMLInputFactory.IS_NAMESPACE_AWARE, false);
        String text = XmlText.repaired(TextFiles.read(path), path.toString());
        Deque<XmlElement> open = new ArrayDeque<>(List.of(new XmlElement("", path.toString(), 1)));
        try {
            XMLStreamReader reader = factory.createXMLStreamReader(new StringReader(text));
            while (reader.hasNext()) {
                int event = reader.next();
                if (event == XMLStreamConstants.START_ELEMENT) {
                    var element = new XmlElement(
                            reader.getLocalName(),
                            path.toString(),
                            reader.getLocation().getLineNumber());
                    IntStream.range(0, reader.getAttributeCount())
                            .forEach(i -> element.attributes.put(
                                    reader.getAttributeLocalName(i), reader.getAttributeValue(i)));
                    open.element().children.add(element);
                    open.push(element);
                } else if (event == XMLStreamConstants.END_ELEMENT) {
                    open.pop();
                }
            }
        } catch (XMLStreamException malformed) {
            var failure = new FormatException(
                    path.toString(),
                    malformed.getLocation() == null
                            ? 1
                            : Math.max(1, malformed.getLocation().getLineNumber()),
                    "this is not well-formed XML: "
                            + String.valueOf(malformed.getMessage()).replaceFirst("(?s).*Message: ", ""));
            failure.initCause(malformed);
            throw failure;
        }
        return open.element().children.get(0);
    }

    FormatException error(String cause) {
        return new FormatException(file, line, cause);
    }

    List<XmlElement> all(String childTag) {
        if (readTags.isEmpty()) {
            refuseXacro();
        }
        readTags.add(childTag);
        return children.stream().filter(child -> child.tag.equals(childTag)).toList();
    }

    private void refuseXacro() {
        for (XmlElement child : children) {
            if (child.tag.startsWith("xacro:")) {
                throw child.error("<" + child.tag + "> is no part of URDF" + EXPAND);
            }
        }
    }

    /** The one child of a kind. A second is refused, unless it says the same as the first. */
    Optional<XmlElement> optional(String childTag) {
        List<XmlElement> found = all(childTag);
        for (XmlElement child : found) {
            if (!child.saysTheSameAs(found.get(0))) {
                throw child.error("<" + tag + "> has a second <" + childTag + ">, which differs from the first");
            }
        }
        return first(childTag);
    }

    /** The first child of a kind, which is the one that ROS takes. Others that differ count as unread. */
    Optional<XmlElement> first(String childTag) {
        List<XmlElement> found = all(childTag);
        for (XmlElement child : found.subList(Math.min(1, found.size()), found.size())) {
            children.remove(child);
            if (!child.saysTheSameAs(found.get(0))) {
                noteIgnored("a second <" + childTag + ">");
            }
        }
        return found.stream().findFirst();
    }

    /** Takes children as read without looking at them, for those that mean nothing where they stand. */
    void skip(String childTag) {
        children.removeAll(all(childTag));
    }

    /** Counts something among the parts that were not read. */
    void noteIgnored(String description) {
        leftOut.add(description);
    }

    private boolean saysTheSameAs(XmlElement other) {
        return this == other || written(DEEPEST_COMPARED).equals(other.written(DEEPEST_COMPARED));
    }

    private List<Object> written(int depth) {
        List<List<Object>> inner = depth == 0
                ? List.of()
                : children.stream().map(child -> child.written(depth - 1)).toList();
        return List.of(tag, attributes, inner);
    }

    XmlElement required(String childTag) {
        return optional(childTag).orElseThrow(() -> error("<" + tag + "> needs a <" + childTag + ">"));
    }

    boolean has(String attribute) {
        return attributes.containsKey(attribute);
    }

    /** An attribute as it is written, even if it is xacro. */
    String raw(String attribute) {
        readAttributes.add(attribute);
        String value = attributes.get(attribute);
        if (value == null) {
            throw error("<" + tag + "> needs the attribute " + attribute);
        }
        return value.strip();
    }

    String text(String attribute) {
        String value = raw(attribute);
        if (value.contains("${") || value.contains("$(")) {
            throw error(attribute + "=\"" + value + "\" is not a plain value" + EXPAND);
        }
        return value;
    }

    double[] numbers(String attribute, int count) {
        String[] words = text(attribute).split("\\s+", -1);
        if (words.length != count
                || !Arrays.stream(words)
                        .allMatch(
                                word -> NUMBER.matcher(word).matches() && Double.isFinite(Double.parseDouble(word)))) {
            throw error(attribute + " of <" + tag + "> must be "
                    + (count == 1 ? "a finite number" : count + " finite numbers with spaces between them") + ", not \""
                    + raw(attribute) + "\"");
        }
        return Arrays.stream(words).mapToDouble(Double::parseDouble).toArray();
    }

    double[] numbersOr(String attribute, double... absent) {
        return has(attribute) ? numbers(attribute, absent.length) : absent;
    }

    double number(String attribute) {
        return numbers(attribute, 1)[0];
    }

    /** Counts, by name, the elements and attributes within this one that nothing has asked for. */
    void countUnread(Map<String, Integer> counts) {
        leftOut.forEach(description -> counts.merge(description, 1, Integer::sum));
        for (XmlElement child : children) {
            if (readTags.contains(child.tag)) {
                child.attributes.keySet().stream()
                        .filter(name -> !child.readAttributes.contains(name))
                        .forEach(name -> counts.merge(name + " of <" + child.tag + ">", 1, Integer::sum));
                child.countUnread(counts);
            } else {
                counts.merge("<" + child.tag + ">", 1, Integer::sum);
            }
        }
    }
}
