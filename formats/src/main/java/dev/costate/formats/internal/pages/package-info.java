/** Draws charts and paths as HTML, SVG and PNG. */
package dev.costate.formats.internal.pages;
