/**
 * Event location: finds the first time in a step at which a root function leaves its region, by bounds or by samples on
 * the step's interpolant. Nothing here changes a state.
 */
package dev.costate.ode.internal.hybrid.locate;
