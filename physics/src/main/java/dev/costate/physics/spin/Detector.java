package dev.costate.physics.spin;

/** Where a kind of gravitational-wave detector's band begins. */
public enum Detector {
    GROUND(10),
    SPACE(1e-5);

    private final double frequency;

    Detector(double frequency) {
        this.frequency = frequency;
    }

    /** The lowest frequency of the band, in Hz. */
    public double frequency() {
        return frequency;
    }

    /** The separation at which a binary of this many solar masses enters the band. */
    public double separation(double totalMass) {
        return Spins.separation(frequency, totalMass);
    }
}
