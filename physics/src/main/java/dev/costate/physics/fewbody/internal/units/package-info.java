/** The table of named units that follows from a set of constants. */
package dev.costate.physics.fewbody.internal.units;
