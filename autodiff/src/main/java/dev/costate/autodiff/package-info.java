/**
 * Expressions and their derivatives. Start at {@link dev.costate.autodiff.Expr} and {@link
 * dev.costate.autodiff.Functions}. Packages named {@code internal} carry no compatibility promise.
 *
 * @serial exclude
 */
package dev.costate.autodiff;
