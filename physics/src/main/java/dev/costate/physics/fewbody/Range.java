package dev.costate.physics.fewbody;

/** The bodies from one index up to another. Every group of a hierarchy is such a range. */
record Range(int from, int to) {
    static Range of(int body) {
        return new Range(body, body + 1);
    }

    boolean isBody() {
        return to - from == 1;
    }

    boolean contains(Range other) {
        return from <= other.from && other.to <= to;
    }
}
