package dev.costate.physics.fewbody;

/**
 * Two groups, and the orbit of the second's centre of mass about the first's. A blank name becomes "orbit1", "orbit2"
 * and so on.
 */
public record Binary(String name, Group first, Group second, Orbit orbit) implements Group {
    public static Binary of(Group first, Group second, Orbit orbit) {
        return new Binary("", first, second, orbit);
    }
}
