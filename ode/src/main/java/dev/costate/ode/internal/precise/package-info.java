/**
 * Extended precision: arithmetic beyond doubles, and a Taylor-series integrator with its own handling of events.
 */
package dev.costate.ode.internal.precise;
