/**
 * Turns the passes over an ensemble into what an objective returns. It chooses between reverse and forward mode, adds the
 * regulariser, takes Hessian products and gathers the warnings.
 */
package dev.costate.adjoint.internal.objective;
