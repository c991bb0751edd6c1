/** The families of methods, each behind the interfaces of {@code step}, and the list of the built-in ones. */
package dev.costate.ode.internal.method;
