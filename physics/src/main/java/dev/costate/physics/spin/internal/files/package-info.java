/** Reads files of posterior samples, as text, JSON or HDF5, into columns and the settings of their analysis. */
package dev.costate.physics.spin.internal.files;
