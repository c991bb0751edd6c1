/** Finds the files of surrogates, and checks what they hold. */
package dev.costate.physics.surrogate.internal.files;
