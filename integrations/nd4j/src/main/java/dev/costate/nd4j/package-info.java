/** Costate's data as ND4J's arrays, and those as NumPy's files. */
package dev.costate.nd4j;
