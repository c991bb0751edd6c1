/** What is left when two black holes merge, by closed-form fits to numerical relativity. The fits are expressions, so they can be differentiated and used in models. */
package dev.costate.physics.remnant;
