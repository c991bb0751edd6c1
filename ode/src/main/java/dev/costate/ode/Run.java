package dev.costate.ode;

import java.util.List;
import java.util.Map;

/** One scenario's solution. A name is that of a state or a signal. Only Costate implements this interface. */
public interface Run {
    Status status();

    /** Why the run ended early, or else empty. */
    String message();

    /** Reasons to doubt that the run is the one that was meant, such as a stop condition that held from the start. */
    List<String> warnings();

    /** The time reached. */
    double endTime();

    /** The number of accepted steps. */
    long steps();

    long rejectedSteps();

    /** The saved times, in the order reached. With {@link Saving#steps}, the time of a jump comes twice: before it and after. */
    double[] times();

    /** A scalar's values at the saved times. */
    double[] signal(String name);

    /** For each saved time, the {@link Model#elements} of a structured state or signal. */
    double[][] vector(String name);

    /** For each saved time, the rows of a matrix. */
    double[][][] matrix(String name);

    /** The value at {@link #endTime}, whether or not that was saved. */
    double finalValue(String name);

    /** The value at any time that the run covered, after any jump there. It needs {@link Saving#dense}. */
    double at(double time, String name);

    /** The value at any time that the run covered, before any jump there. It needs {@link Saving#dense}. */
    double before(double time, String name);

    /** The elements of a structured state or signal at any time, after any jump there. It needs {@link Saving#dense}. */
    double[] vectorAt(double time, String name);

    /** The state events that fired, in order. */
    List<Event> events();

    /** What actions logged, by name. */
    Map<String, Recording> recorded();
}
