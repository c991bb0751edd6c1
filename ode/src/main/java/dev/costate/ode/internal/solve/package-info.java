/** Runs ensembles from start to stop, on threads or on a cluster, and keeps what is to be saved of them. */
package dev.costate.ode.internal.solve;
