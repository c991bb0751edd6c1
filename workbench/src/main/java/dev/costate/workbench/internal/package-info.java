/** The sections of a model file, and the names that they share. Nothing here is promised to stay. */
package dev.costate.workbench.internal;
