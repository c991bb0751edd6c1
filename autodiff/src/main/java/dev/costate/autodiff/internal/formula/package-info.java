/** Reads formulas in Python's notation, and writes expressions in it for messages. */
package dev.costate.autodiff.internal.formula;
