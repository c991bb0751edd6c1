/** Surrogates of numerical relativity, for waveforms and remnants, read from the published HDF5 files. Conventions are LALSuite's. */
package dev.costate.physics.surrogate;
