/** Decodes the binary files of arrays that NumPy, safetensors and DJL write. */
package dev.costate.formats.internal.arrays;
