/** Writes graphs as C and Java source, for {@link dev.costate.autodiff.SourceExport}. */
package dev.costate.autodiff.internal.export;
