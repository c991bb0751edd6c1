/** Fits the polynomials of look-up tables, and finds a table's cell within a graph. */
package dev.costate.autodiff.internal.table;
