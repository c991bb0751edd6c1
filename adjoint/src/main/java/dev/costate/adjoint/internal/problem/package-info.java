/** What is to be differentiated, and by which method: a cost as expressions, and its reduction to Mayer form. */
package dev.costate.adjoint.internal.problem;
