/** The keys of a system file: their units and aliases, their dotted paths, and typed reading of a table. */
package dev.costate.physics.fewbody.internal.key;
