/** The one tree of values behind TOML and JSON documents, and the lexer that both parsers use. */
package dev.costate.formats.internal.tree;
