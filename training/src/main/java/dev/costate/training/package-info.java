/**
 * Optimises a model's parameters. Start at {@link dev.costate.training.Training}. Packages named {@code internal} carry no
 * compatibility promise.
 */
package dev.costate.training;
