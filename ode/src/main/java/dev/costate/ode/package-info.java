/**
 * Models and their simulation. Start at {@link dev.costate.ode.Model} and {@link dev.costate.ode.Simulation}. Packages
 * named {@code internal} carry no compatibility promise.
 *
 * @serial exclude
 */
package dev.costate.ode;
