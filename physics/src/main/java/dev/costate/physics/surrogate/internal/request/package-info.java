/** The parts of a request for a waveform, in the units and conventions of the models. */
package dev.costate.physics.surrogate.internal.request;
