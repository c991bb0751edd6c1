/** One stage of training or planning in progress, with its batches, and the state that passes from stage to stage. */
package dev.costate.training.internal.stage;
