/** What the engine and the file formats both need, though neither knows the other. */
package dev.costate.common;
