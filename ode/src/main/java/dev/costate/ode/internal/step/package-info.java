/** What all families of methods share: the interface of a step, and the driver that chooses and accepts steps. */
package dev.costate.ode.internal.step;
