/**
 * What a kernel computes, in what order and where in memory, as data that is the same for every back end. It fixes the
 * order of every sum, so all back ends give the same bits.
 */
package dev.costate.autodiff.internal.kernel.program;
