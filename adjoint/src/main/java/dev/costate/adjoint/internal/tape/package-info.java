/** The forward pass of a gradient, and the record that it leaves for the backward pass: tapes and interpolants. */
package dev.costate.adjoint.internal.tape;
