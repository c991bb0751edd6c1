package dev.costate.physics.fewbody.internal.orbit;

/** The bodies from one index up to another. Every group of a hierarchy is such a range. */
public record BodyRange(int from, int to) {
    public static BodyRange of(int body) {
        return new BodyRange(body, body + 1);
    }

    public boolean isBody() {
        return to - from == 1;
    }

    public boolean contains(BodyRange other) {
        return from <= other.from && other.to <= to;
    }
}
