package dev.costate.ode;

import java.util.function.Supplier;
import java.util.random.RandomGenerator;

/** One run at the instant at which an {@link Action} is called. It is valid only during that call. Only Costate implements this interface. */
public interface Moment {
    double time();

    /** The index of the scenario. */
    int run();

    /** A state, signal, parameter, scenario value or constant, after whatever has been set so far. */
    double get(String name);

    /** The elements of a vector, a matrix (row by row) or a record. */
    double[] vector(String name);

    /** Changes a continuous or discrete state, or all the elements of a structured one. */
    void set(String state, double... values);

    /** This run's random numbers. They depend only on {@link Simulation#seed} and the index of the scenario. */
    RandomGenerator random();

    /** Records values for {@link Run#recorded}. A name always takes the same number of them. */
    void log(String name, double... values);

    /** This run's own object under a name, such as a filter, made the first time that it is asked for. */
    <T> T memory(String name, Supplier<T> factory);

    /** Ends the run after this instant, with the status {@link Status#STOPPED}. */
    void stop(String reason);
}
