package dev.costate.physics.surrogate;

/** A spherical-harmonic mode of spin weight -2. */
public record Mode(int l, int m) {
    @Override
    public String toString() {
        return "(" + l + "," + m + ")";
    }
}
