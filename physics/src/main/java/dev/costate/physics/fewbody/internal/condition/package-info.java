/** The tests for collisions and escapes behind the built-in conditions. */
package dev.costate.physics.fewbody.internal.condition;
