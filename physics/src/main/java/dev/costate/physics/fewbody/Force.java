package dev.costate.physics.fewbody;

/**
 * Something that accelerates or turns bodies. Forces add up. This is called while a model is built, never during a
 * solve.
 */
public interface Force {
    void apply(Bodies now);
}
