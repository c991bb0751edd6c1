package dev.costate.djl;

import dev.costate.djl.StoredLayers.Layer;
import dev.costate.formats.FormatException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Finds the order in which a file's layers are applied, which no file states. The evidence is, in turn: numbers in names that
 * are otherwise alike, shapes that fit only one place, and the order in which the arrays were saved.
 */
final class LayerOrder {
    private static final Pattern NUMBER = Pattern.compile("\\d{1,9}");
    private static final Pattern EARLY =
            Pattern.compile("(?i)(?:.*[._])?(?:in|inp|input|first|enc|encoder)(?:[._\\d].*)?");
    private static final Pattern LATE =
            Pattern.compile("(?i)(?:.*[._])?(?:out|output|last|final|head|dec|decoder)(?:[._\\d].*)?");

    private LayerOrder() {}

    /**
     * Puts the layers in order. If they cannot have the shapes at all, they come back in any order, for the caller to report.
     *
     * @param shapes the shapes that the network needs, in its order
     * @param savedInOrder whether the file keeps the order in which it was given the layers
     */
    static List<Layer> find(List<Layer> layers, List<List<Long>> shapes, boolean savedInOrder, String source) {
        if (differInNumbersAlone(names(layers))) {
            return byNumber(layers);
        }
        if (!haveTheShapes(layers, shapes)) {
            return layers;
        }
        List<Layer> order = byShape(layers, shapes);
        if (order == null && savedInOrder && storedOrderIsCredible(layers, shapes)) {
            order = layers;
        }
        if (order == null || !numbersRise(names(order))) {
            throw new FormatException(
                    source,
                    "the order of the layers " + names(layers) + " cannot be told from their names and shapes; give"
                            + " their names in order, as in Layers.read(file, shape, List.of(\"first\", \"second\"))");
        }
        return order;
    }

    static boolean differInNumbersAlone(List<String> names) {
        return names.stream().map(LayerOrder::withoutNumbers).distinct().count() == 1;
    }

    /** Sorts layer 2 before layer 10. */
    static String sortKey(String name) {
        return NUMBER.matcher(name)
                .replaceAll(number -> "0".repeat(9 - number.group().length()) + number.group());
    }

    private static String withoutNumbers(String name) {
        return NUMBER.matcher(name).replaceAll("#");
    }

    private static List<Layer> byNumber(List<Layer> layers) {
        return layers.stream()
                .sorted(Comparator.comparing(layer -> sortKey(layer.name())))
                .toList();
    }

    private static boolean storedOrderIsCredible(List<Layer> layers, List<List<Long>> shapes) {
        return layers.stream().map(Layer::shape).toList().equals(shapes) && !looksSorted(names(layers));
    }

    private static boolean haveTheShapes(List<Layer> layers, List<List<Long>> shapes) {
        List<List<Long>> unmatched = new ArrayList<>(shapes);
        return layers.size() == shapes.size() && layers.stream().allMatch(layer -> unmatched.remove(layer.shape()));
    }

    /** Orders the layers by the shapes, or returns null if some layers of one shape have names that do not order them. */
    private static @Nullable List<Layer> byShape(List<Layer> layers, List<List<Long>> shapes) {
        List<Layer> left = new ArrayList<>(byNumber(layers));
        List<Layer> order = new ArrayList<>();
        for (List<Long> shape : shapes) {
            List<Layer> fitting =
                    left.stream().filter(layer -> layer.shape().equals(shape)).toList();
            if (!differInNumbersAlone(names(fitting))) {
                return null;
            }
            order.add(fitting.get(0));
            left.remove(fitting.get(0));
        }
        return order;
    }

    /** Whether the names are in alphabetical order against their meaning, as after a detour through safetensors. */
    private static boolean looksSorted(List<String> names) {
        List<Integer> places = names.stream().map(LayerOrder::usualPlace).toList();
        return names.equals(names.stream().sorted().toList())
                && !places.equals(places.stream().sorted().toList());
    }

    /** Where a layer of this name usually stands: -1 at the start, 1 at the end, and 0 if the name does not tell. */
    private static int usualPlace(String name) {
        if (EARLY.matcher(name).matches()) {
            return -1;
        }
        return LATE.matcher(name).matches() ? 1 : 0;
    }

    /** Whether names that differ only in their numbers come in the order of those numbers. */
    private static boolean numbersRise(List<String> names) {
        Map<String, String> latest = new HashMap<>();
        for (String name : names) {
            String earlier = latest.put(withoutNumbers(name), sortKey(name));
            if (earlier != null && earlier.compareTo(sortKey(name)) > 0) {
                return false;
            }
        }
        return true;
    }

    private static List<String> names(List<Layer> layers) {
        return layers.stream().map(Layer::name).toList();
    }
}
