package dev.costate.ode;

import java.io.Serializable;

/**
 * Ordinary Java code that a {@link Trigger} runs: noise, a filter, a print-out. It can be simulated but not
 * differentiated. Different runs may call it from different threads at once.
 */
@FunctionalInterface
public interface Action extends Serializable {
    void run(Moment now);
}
