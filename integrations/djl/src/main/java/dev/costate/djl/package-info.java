/** Costate with the Deep Java Library on PyTorch. Start with {@link dev.costate.djl.Torch}, which keeps it offline. */
package dev.costate.djl;
