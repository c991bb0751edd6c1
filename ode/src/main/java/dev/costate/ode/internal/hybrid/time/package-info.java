/**
 * Time events, which are known ahead, so that steps end on them and nothing needs locating.
 */
package dev.costate.ode.internal.hybrid.time;
