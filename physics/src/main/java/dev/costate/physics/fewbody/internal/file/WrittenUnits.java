package dev.costate.physics.fewbody.internal.file;

import dev.costate.formats.Node;
import dev.costate.physics.fewbody.Unit;
import dev.costate.physics.fewbody.internal.key.FileScales;
import dev.costate.physics.fewbody.internal.key.FileValues;
import dev.costate.physics.fewbody.internal.key.NamedValue;
import dev.costate.physics.fewbody.internal.key.QuantityKey;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** The units in which a system file gives its quantities, so that results can be shown in the same ones. */
public final class WrittenUnits {
    private final Node root;
    private final FileScales scales;
    private final FileOutline outline;

    public WrittenUnits(Node root) {
        this.root = root;
        this.scales = new FileScales(root);
        this.outline = new FileOutline(root);
    }

    /** The unit of the span. */
    public Optional<Unit> time() {
        return first(List.of(root), "tend", "tbegin", "dt", "dtd");
    }

    /**
     * The unit of the orbit's size, or else of any other orbit's, or else of the objects' positions. Orbits count from
     * 0.
     */
    public Optional<Unit> length(int orbit) {
        return first(tablesFrom(orbit), "an", "rp", "ra", "ln", "b", "r", "rx", "ry", "rz");
    }

    /** The unit of the orbit's angles, or else of any others. */
    public Optional<Unit> angle(int orbit) {
        return first(tablesFrom(orbit), "inclination", "euler", "ascending", "periapsis");
    }

    /** The tables to look in: the orbit's own, then every orbit's, then every object's. */
    private List<Node> tablesFrom(int orbit) {
        return Stream.of(outline.orbits.stream().skip(orbit).limit(1).toList(), outline.orbits, outline.objects)
                .flatMap(List::stream)
                .map(NamedValue::value)
                .toList();
    }

    /** The unit of the first of these keys in the first table that has any. It is empty if that key is in cgs. */
    private Optional<Unit> first(List<Node> tables, String... names) {
        for (Node table : tables) {
            for (String name : names) {
                for (String key : FileValues.entries(table).keySet()) {
                    if (QuantityKey.of(key).meaning().equals(name)) {
                        return unitOf(key, table.get(key));
                    }
                }
            }
        }
        return Optional.empty();
    }

    private Optional<Unit> unitOf(String key, Node value) {
        String unit = QuantityKey.of(key).unit();
        if (unit == null || unit.isEmpty() || isPlainNumber(unit)) {
            return Optional.empty();
        }
        return Optional.of(new Unit(unit, scales.size(key, value)));
    }

    private boolean isPlainNumber(String unit) {
        return scales.units.sizes().containsKey(unit)
                && scales.units.dimension(unit).equals("number");
    }
}
