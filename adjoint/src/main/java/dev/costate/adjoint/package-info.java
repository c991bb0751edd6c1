/**
 * Costs and their gradients. Start at {@link dev.costate.adjoint.Objective}. Packages named {@code internal} carry no
 * compatibility promise.
 *
 * @serial exclude
 */
package dev.costate.adjoint;
