/** Linear systems, as implicit methods solve them in each step. */
package dev.costate.ode.internal.linear;
