/** What the tables of a system file mean: its bodies, orbits, forces and run. */
package dev.costate.physics.fewbody.internal.file;
