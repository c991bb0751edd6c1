package dev.costate.ode.internal.hybrid.system;

import java.util.Set;

/**
 * A switch that acts on its own argument, so that both its sides may push the state onto its edge.
 *
 * @param switchFunction the index of the switch's root function
 * @param exitFunction the index of the root function that ends a sliding motion along it
 * @param coupled the switch functions of the other surfaces whose effects do not simply add to this one's
 * @param definesZero whether the model has a third branch for an argument of exactly zero
 */
public record SlidingSurface(int switchFunction, int exitFunction, Set<Integer> coupled, boolean definesZero) {}
