package dev.costate.physics.fewbody;

import dev.costate.autodiff.Vec3;
import dev.costate.physics.internal.Calculus;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** A vector for each body, such as its position, and so the mean over each group, weighted by mass. */
interface Field {
    Vec3 of(Range group);

    /** The second group's vector less the first's. */
    Vec3 between(Range first, Range second);

    static Field cartesian(Hierarchy hierarchy, List<Vec3> vectors) {
        Map<Range, Vec3> means = new HashMap<>();
        return new Field() {
            @Override
            public Vec3 of(Range group) {
                Vec3 mean = group.isBody() ? vectors.get(group.from()) : means.get(group);
                if (mean == null) {
                    Hierarchy.Fork fork = hierarchy.fork(group);
                    mean = of(fork.first())
                            .times(fork.firstShare())
                            .plus(of(fork.second()).times(fork.secondShare()));
                    means.put(group, mean);
                }
                return mean;
            }

            @Override
            public Vec3 between(Range first, Range second) {
                return of(second).minus(of(first));
            }
        };
    }

    /** From the mean and each orbit's difference. A difference within a tight binary never passes through a wide orbit's, so it keeps its digits. */
    static Field jacobi(Hierarchy hierarchy, Vec3 centre, List<Vec3> differences) {
        Map<List<Range>, Vec3> offsets = new HashMap<>();
        return new Field() {
            @Override
            public Vec3 of(Range group) {
                return centre.plus(offset(group, hierarchy.all));
            }

            @Override
            public Vec3 between(Range first, Range second) {
                if (first.from() > second.from()) {
                    return between(second, first).times(-1);
                }
                Hierarchy.Fork fork = hierarchy.joining(first, second);
                return differences
                        .get(fork.index())
                        .plus(offset(second, fork.second()))
                        .minus(offset(first, fork.first()));
            }

            private Vec3 offset(Range inner, Range outer) {
                Vec3 offset = inner.equals(outer) ? Calculus.ZERO : offsets.get(List.of(inner, outer));
                if (offset == null) {
                    Hierarchy.Fork fork = hierarchy.parent(inner);
                    offset = offset(fork.whole(), outer)
                            .plus(differences
                                    .get(fork.index())
                                    .times(
                                            inner.equals(fork.first())
                                                    ? fork.secondShare().negate()
                                                    : fork.firstShare()));
                    offsets.put(List.of(inner, outer), offset);
                }
                return offset;
            }
        };
    }
}
