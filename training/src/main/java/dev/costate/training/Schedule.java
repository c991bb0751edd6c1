package dev.costate.training;

/** How a learning rate moves from its first value to its last over a stage. */
public enum Schedule {
    LINEAR,
    /** Half a wave of a cosine: slowly at both ends. */
    COSINE,
    /** By the same factor in each iteration. */
    EXPONENTIAL;

    double between(double first, double last, double fraction) {
        return switch (this) {
            case LINEAR -> first + (last - first) * fraction;
            case COSINE -> last + (first - last) * (1 + StrictMath.cos(Math.PI * fraction)) / 2;
            case EXPONENTIAL -> first * StrictMath.pow(last / first, fraction);
        };
    }
}
