package dev.costate.ode.internal.model;

import java.io.Serializable;
import java.util.List;

/** The scalars behind the name of a vector, matrix or record, in order. A record counts as a vector of all of them. */
public record Shape(List<Integer> dimensions, List<String> elements) implements Serializable {}
