/** Describes a problem by what it computes, so that the description does not depend on how its graphs are built. */
package dev.costate.adjoint.internal.fingerprint;
