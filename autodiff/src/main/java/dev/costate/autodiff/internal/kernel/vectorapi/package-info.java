/**
 * Loads the JDK's Vector API, and holds the Java code that uses it. Only {@link
 * dev.costate.autodiff.internal.kernel.vectorapi.VectorModule} may be touched before the module is loaded.
 */
package dev.costate.autodiff.internal.kernel.vectorapi;
