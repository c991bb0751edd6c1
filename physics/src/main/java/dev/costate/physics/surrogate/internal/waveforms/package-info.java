/** Assembles the modes and polarisations of each waveform surrogate from its fits. */
package dev.costate.physics.surrogate.internal.waveforms;
