package dev.costate.ode;

/** What {@link Moment#log} was given under one name, in the order of the calls. Only Costate implements this interface. */
public interface Recording {
    double[] times();

    /** One row for each time. */
    double[][] rows();
}
