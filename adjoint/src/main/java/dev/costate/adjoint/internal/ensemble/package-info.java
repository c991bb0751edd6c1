/** Runs the forward and backward passes of one problem over all scenarios, on threads or on a cluster. */
package dev.costate.adjoint.internal.ensemble;
