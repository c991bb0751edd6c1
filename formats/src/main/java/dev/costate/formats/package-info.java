/**
 * Files in and out, with no knowledge of models: TOML and JSON documents ({@link dev.costate.formats.Node}), tables
 * ({@link dev.costate.formats.DataTable}), report pages and atomic writes. Bad input raises a
 * {@link dev.costate.formats.FormatException} whose message can be shown to the user as it is.
 */
package dev.costate.formats;
