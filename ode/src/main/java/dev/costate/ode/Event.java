package dev.costate.ode;

import java.io.Serializable;

/** One firing of a state event. */
public record Event(String name, double time) implements Serializable {}
