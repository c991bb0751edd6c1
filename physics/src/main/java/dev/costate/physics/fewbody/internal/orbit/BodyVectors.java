package dev.costate.physics.fewbody.internal.orbit;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.Vec3;
import dev.costate.physics.internal.Calculus;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** A vector for each body, such as its position, and so the mean over each group, weighted by mass. */
public interface BodyVectors {
    Vec3 of(BodyRange group);

    /** The second group's vector less the first's. */
    Vec3 between(BodyRange first, BodyRange second);

    /** Cartesian coordinates: one vector for each body. */
    static BodyVectors cartesian(Hierarchy hierarchy, List<Vec3> vectors) {
        Map<BodyRange, Vec3> means = new HashMap<>();
        return new BodyVectors() {
            @Override
            public Vec3 of(BodyRange group) {
                Vec3 mean = group.isBody() ? vectors.get(group.from()) : means.get(group);
                if (mean == null) {
                    Hierarchy.OrbitNode node = hierarchy.node(group);
                    mean = of(node.first())
                            .times(node.firstShare())
                            .plus(of(node.second()).times(node.secondShare()));
                    means.put(group, mean);
                }
                return mean;
            }

            @Override
            public Vec3 between(BodyRange first, BodyRange second) {
                return of(second).minus(of(first));
            }
        };
    }

    /**
     * Jacobi coordinates: the mean of all bodies, and the difference across each orbit. A difference within a tight
     * binary never passes through a wide orbit's, so it keeps its digits.
     */
    static BodyVectors jacobi(Hierarchy hierarchy, Vec3 centre, List<Vec3> differences) {
        Map<List<BodyRange>, Vec3> offsets = new HashMap<>();
        return new BodyVectors() {
            @Override
            public Vec3 of(BodyRange group) {
                return centre.plus(offset(group, hierarchy.all));
            }

            @Override
            public Vec3 between(BodyRange first, BodyRange second) {
                if (first.from() > second.from()) {
                    return between(second, first).times(-1);
                }
                Hierarchy.OrbitNode node = hierarchy.joining(first, second);
                return differences
                        .get(node.index())
                        .plus(offset(second, node.second()))
                        .minus(offset(first, node.first()));
            }

            /** A group's mean less that of a group around it. */
            private Vec3 offset(BodyRange inner, BodyRange outer) {
                Vec3 offset = inner.equals(outer) ? Calculus.ZERO : offsets.get(List.of(inner, outer));
                if (offset == null) {
                    Hierarchy.OrbitNode node = hierarchy.parent(inner);
                    Expr lever = inner.equals(node.first()) ? node.secondShare().negate() : node.firstShare();
                    offset = offset(node.whole(), outer)
                            .plus(differences.get(node.index()).times(lever));
                    offsets.put(List.of(inner, outer), offset);
                }
                return offset;
            }
        };
    }
}
