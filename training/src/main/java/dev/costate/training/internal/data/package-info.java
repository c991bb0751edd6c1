/** Measurements, and how a table becomes experiments. */
package dev.costate.training.internal.data;
