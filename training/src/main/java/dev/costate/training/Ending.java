package dev.costate.training;

/**
 * Why one stage of an optimisation ended.
 *
 * @param optimizer the stage's {@link Stage#name}, or {@code levenberg-marquardt}
 * @param iterations how many it took
 * @param converged whether it ended at a minimum, as far as its tolerance can tell
 * @param reason a sentence for a person to read
 */
public record Ending(String optimizer, int iterations, boolean converged, String reason) {}
