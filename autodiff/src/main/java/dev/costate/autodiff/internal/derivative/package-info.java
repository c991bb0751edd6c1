/** Forward and reverse differentiation, as transforms from one graph to another. */
package dev.costate.autodiff.internal.derivative;
