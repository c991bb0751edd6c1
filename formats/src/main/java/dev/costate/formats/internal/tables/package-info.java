/** Reads tables of text as people and programs save them, and joins time series into one table. */
package dev.costate.formats.internal.tables;
