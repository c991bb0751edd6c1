/** The polynomial and Gaussian-process fits that surrogates are made of, their coordinates and their ranges. */
package dev.costate.physics.surrogate.internal.fits;
