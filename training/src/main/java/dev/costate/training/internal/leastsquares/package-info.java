/** The Levenberg-Marquardt method, with its tests of optimality and its covariance. It knows no models. */
package dev.costate.training.internal.leastsquares;
