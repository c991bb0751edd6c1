/** The reverse methods, which carry the costates of one block of scenarios from the end of its runs to their start. */
package dev.costate.adjoint.internal.backward;
