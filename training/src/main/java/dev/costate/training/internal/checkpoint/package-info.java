/** Writes checkpoints of a training run, and resumes from them. */
package dev.costate.training.internal.checkpoint;
