/** Parses TOML, and applies overrides of the form {@code dotted.key=value}. */
package dev.costate.formats.internal.toml;
