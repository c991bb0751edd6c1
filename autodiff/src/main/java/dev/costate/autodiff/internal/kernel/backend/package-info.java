/** The interface through which a kernel program becomes code, and routines in plain Java that any back end may use. */
package dev.costate.autodiff.internal.kernel.backend;
