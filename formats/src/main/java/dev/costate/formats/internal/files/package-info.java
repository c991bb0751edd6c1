/** Files below the level of any format: the encodings of text, and scratch files for atomic writes. */
package dev.costate.formats.internal.files;
