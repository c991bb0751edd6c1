package dev.costate.djl;

import dev.costate.formats.FormatException;
import dev.costate.formats.Spelling;
import dev.costate.formats.StoredArray;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** A file's arrays, paired into linear layers. */
final class StoredLayers {
    private static final Pattern WEIGHT = Pattern.compile("(.*?)(?:[._/]?weight|(?:^|[._/])W)");
    private static final Pattern BIAS = Pattern.compile("(.*?)(?:[._/]?bias|(?:^|[._/])b)");
    /** A stochastic policy's spread, which its mean does not depend on, and the usual bookkeeping. */
    private static final Pattern HARMLESS = Pattern.compile("(?i)(?:.*[._/])?(?:log_?std|log_?sigma|step|epoch|seed)");

    record Layer(String name, StoredArray weight, @Nullable StoredArray bias) {
        List<Long> shape() {
            return weight.shape();
        }
    }

    private final String source;
    private final Map<String, Layer> layers = new LinkedHashMap<>();
    private final List<StoredArray> others = new ArrayList<>();

    /**
     * Pairs the arrays.
     *
     * @param inOrder whether the arrays are known to come layer by layer, whatever their names
     */
    StoredLayers(String source, List<StoredArray> arrays, boolean inOrder) {
        this.source = source;
        List<String> names = arrays.stream().map(StoredArray::name).toList();
        if (inOrder && names.stream().allMatch(name -> name.matches("|weight|bias"))) {
            pairInTurn(arrays);
        } else if (inOrder && names.stream().distinct().count() < names.size()) {
            throw error("only linear layers can be read, but the arrays are named " + names);
        } else if (LayerOrder.differInNumbersAlone(names) && names.stream().noneMatch(WEIGHT.asMatchPredicate())) {
            // numpy.savez numbers the arrays that it is given without names.
            pairInTurn(arrays.stream()
                    .sorted(Comparator.comparing(array -> LayerOrder.sortKey(array.name())))
                    .toList());
        } else {
            pairByName(arrays);
        }
    }

    /** All the layers, in the file's order. Any part of the network that is no linear layer is refused. */
    List<Layer> all() {
        for (StoredArray other : others) {
            String name = other.name();
            if (WEIGHT.matcher(name).matches()
                    || BIAS.matcher(name).matches()
                    || name.matches(".*running_(mean|var)")) {
                throw error("'" + name + "', of the shape " + other.shape() + ", belongs to no linear layer with"
                        + " PyTorch's keys <layer>.weight and <layer>.bias. If the network has a normalisation or the"
                        + " like, use a BlockPolicy; if it is no part of the network, name the layers to read");
            }
        }
        if (layers.isEmpty()) {
            throw error("no array has one of PyTorch's keys <layer>.weight and <layer>.bias; the keys are "
                    + others.stream().map(StoredArray::name).toList());
        }
        return named(List.copyOf(layers.keySet()));
    }

    List<Layer> named(List<String> names) {
        List<Layer> chosen = new ArrayList<>();
        for (String name : names) {
            Layer layer = layers.get(name);
            if (layer == null) {
                throw error("there is no layer '" + name + "'; " + Spelling.hint(name, layers.keySet()));
            }
            for (StoredArray other : others) {
                if (other.name().startsWith(name + ".")
                        && !HARMLESS.matcher(other.name()).matches()) {
                    throw error("the layer '" + name + "' has '" + other.name()
                            + "' beside its weight and bias, so it is no plain linear layer");
                }
            }
            chosen.add(layer);
        }
        return chosen;
    }

    /** The arrays of numbers that belong to no layer, and might bear on the network's result, as the mean of its inputs would. */
    List<String> doubtfulArrays() {
        return others.stream()
                .filter(StoredArray::holdsRealNumbers)
                .map(StoredArray::name)
                .filter(name -> !HARMLESS.matcher(name).matches())
                .toList();
    }

    private void pairInTurn(List<StoredArray> arrays) {
        int next = 0;
        while (next < arrays.size()) {
            StoredArray weight = arrays.get(next);
            if (weight.shape().size() != 2) {
                throw error("array " + next + " has the shape " + weight.shape()
                        + ", which is not that of a linear layer's weights");
            }
            next++;
            StoredArray bias = null;
            if (next < arrays.size() && arrays.get(next).shape().size() == 1) {
                bias = arrays.get(next);
                next++;
            }
            String name = String.valueOf(layers.size());
            layers.put(name, new Layer(name, weight, bias));
        }
    }

    private void pairByName(List<StoredArray> arrays) {
        List<StoredArray> rest = new ArrayList<>();
        for (StoredArray array : arrays) {
            Matcher weight = WEIGHT.matcher(array.name());
            if (!weight.matches() || array.shape().size() != 2) {
                rest.add(array);
                continue;
            }
            String name = weight.group(1);
            if (layers.containsKey(name)) {
                throw error("the layer '" + name + "' has two arrays of weights");
            }
            layers.put(name, new Layer(name, array, null));
        }
        for (StoredArray array : rest) {
            Matcher bias = BIAS.matcher(array.name());
            Layer layer = bias.matches() ? layers.get(bias.group(1)) : null;
            if (layer == null || layer.bias() != null) {
                others.add(array);
            } else {
                layers.put(layer.name(), new Layer(layer.name(), layer.weight(), array));
            }
        }
    }

    private FormatException error(String cause) {
        return new FormatException(source, cause);
    }
}
