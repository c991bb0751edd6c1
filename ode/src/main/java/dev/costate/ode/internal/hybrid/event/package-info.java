/**
 * Event handling: ends a step at its first crossing, and carries out the instant there. That covers mode changes,
 * resets, event iteration, the beginning and end of sliding, and the diagnosis of Zeno behaviour and chattering.
 */
package dev.costate.ode.internal.hybrid.event;
