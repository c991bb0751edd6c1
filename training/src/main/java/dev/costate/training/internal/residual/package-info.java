/** The residuals of a fit and their Jacobian, by single or multiple shooting, and the control of the solver's error in them. */
package dev.costate.training.internal.residual;
