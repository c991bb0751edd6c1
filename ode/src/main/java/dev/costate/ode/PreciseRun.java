package dev.costate.ode;

import java.math.BigDecimal;
import java.util.List;
import java.util.Optional;

/**
 * One scenario's solution in extended precision. A name is {@code t}, a state's or a signal's. Only Costate implements
 * this interface.
 */
public interface PreciseRun {
    /** One firing of a state event. */
    record Firing(String name, BigDecimal time) {}

    /** Whether the run reached its stop time, was stopped by a rule, or failed. */
    Status status();

    /** Why the run ended early, or else empty. */
    String message();

    /** Reasons to doubt the run, such as an event that was already past at the start. */
    default List<String> warnings() {
        return List.of();
    }

    /** The number of Taylor steps. */
    long steps();

    /** The values at the saved times. One that is not finite is empty. */
    List<Optional<BigDecimal>> signal(String name);

    /** The value at the time reached, or empty if it is not finite. */
    Optional<BigDecimal> finalValue(String name);

    /** The state events that fired, in order. */
    List<Firing> events();
}
