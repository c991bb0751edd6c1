/**
 * The transform from a model to the equations that are stepped. Each switch and kink is locked into a mode, and gets a
 * root function whose region that mode holds. Sliding motions and forward sensitivities become further rows and rates.
 */
package dev.costate.ode.internal.hybrid.system;
