/** Reads HDF5 files through jHDF, also those of newer formats than it knows, and explains what cannot be read. */
package dev.costate.physics.internal.hdf5;
