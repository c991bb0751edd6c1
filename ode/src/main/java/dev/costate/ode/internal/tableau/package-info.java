/** The numbers of Runge-Kutta methods: their tableaus, order conditions and interpolants. */
package dev.costate.ode.internal.tableau;
