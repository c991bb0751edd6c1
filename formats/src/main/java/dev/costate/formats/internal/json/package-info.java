/** Parses and writes JSON. */
package dev.costate.formats.internal.json;
