/** The back end that generates JVM bytecode, on doubles and on the Vector API. No other package uses ASM. */
package dev.costate.autodiff.internal.kernel.bytecode;
