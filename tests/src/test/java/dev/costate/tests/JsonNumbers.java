package dev.costate.tests;

import static org.assertj.core.api.Assertions.assertThat;

import dev.costate.formats.Node;
import java.util.Collection;
import java.util.stream.DoubleStream;

/** Compares the nested numbers of the commands' JSON. */
final class JsonNumbers {
    private JsonNumbers() {}

    /** The norm of the difference between two tables with the same keys and shapes, over the norm of the reference. */
    static double errorInNorm(Node ours, Node reference) {
        assertThat(ours.asTable().keySet()).isEqualTo(reference.asTable().keySet());
        double difference = 0;
        double norm = 0;
        for (String name : reference.asTable().keySet()) {
            double[] expected = flat(reference.get(name)).toArray();
            double[] actual = flat(ours.get(name)).toArray();
            assertThat(actual).hasSameSizeAs(expected);
            for (int i = 0; i < expected.length; i++) {
                difference = Math.hypot(difference, actual[i] - expected[i]);
                norm = Math.hypot(norm, expected[i]);
            }
        }
        return difference / norm;
    }

    /** All the numbers within the node, in the order of the text. */
    static DoubleStream flat(Node node) {
        if (node.isNumber()) {
            return DoubleStream.of(node.asDouble());
        }
        Collection<Node> children =
                node.isList() ? node.asList() : node.asTable().values();
        return children.stream().flatMapToDouble(JsonNumbers::flat);
    }
}
