package dev.costate.ode;

import java.math.BigDecimal;
import java.util.List;
import java.util.Optional;

/** One scenario's solution in extended precision. A name is {@code t}, a state's or a signal's. Only Costate implements this interface. */
public interface PreciseRun {
    /** One firing of a state event. */
    record Firing(String name, BigDecimal time) {}

    Status status();

    /** Why the run ended early, or else empty. */
    String message();

    long steps();

    /** The values at the saved times. One that is not finite is empty. */
    List<Optional<BigDecimal>> signal(String name);

    /** The value at the time reached, or empty if it is not finite. */
    Optional<BigDecimal> finalValue(String name);

    List<Firing> events();
}
