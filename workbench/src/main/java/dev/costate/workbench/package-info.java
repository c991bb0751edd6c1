/**
 * Model files in; tables, parameter files and reports out. Start at {@link dev.costate.workbench.ModelFile}. Packages
 * named {@code internal} carry no compatibility promise.
 */
package dev.costate.workbench;
