/** A whole training run: its stages in turn, and the review of its result. */
package dev.costate.training.internal.run;
