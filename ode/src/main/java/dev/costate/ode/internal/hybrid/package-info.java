/**
 * Events, clocks and switches around the integrator. A model becomes a smooth system with root functions, and after each
 * step a driver has their crossings located and handled. The subpackages hold one of those jobs each.
 */
package dev.costate.ode.internal.hybrid;
