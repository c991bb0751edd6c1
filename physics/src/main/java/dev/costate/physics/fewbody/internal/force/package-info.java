/** The built-in forces. They see a system only through the public {@code Bodies}, {@code Pair} and {@code Member}. */
package dev.costate.physics.fewbody.internal.force;
