/** The {@code costate} command: options in, library calls, output out. */
package dev.costate.cli;
