/** Parsers and encoders behind {@code dev.costate.formats}. Nothing here is promised to stay. */
package dev.costate.formats.internal;
