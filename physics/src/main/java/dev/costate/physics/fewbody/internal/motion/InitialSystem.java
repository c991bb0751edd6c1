package dev.costate.physics.fewbody.internal.motion;

import dev.costate.autodiff.Vec3;
import dev.costate.physics.fewbody.Elements;
import dev.costate.physics.fewbody.Units;
import dev.costate.physics.fewbody.internal.orbit.Hierarchy;
import java.util.List;

/**
 * A system at the time from which it is described.
 *
 * @param centre the position of the centre of mass
 * @param drift the velocity of the centre of mass
 */
public record InitialSystem(Units units, Hierarchy hierarchy, Vec3 centre, Vec3 drift, double epoch) {
    /** How each orbit starts. */
    public List<Elements> orbits() {
        return hierarchy.orbits.stream()
                .map(node -> node.orbit().elements(hierarchy.mass(node.whole()).times(units.gravitation())))
                .toList();
    }
}
