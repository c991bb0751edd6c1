/** A model's cost over an ensemble, the stricter solvers that check it, and the warnings of its solves. */
package dev.costate.training.internal.evaluation;
