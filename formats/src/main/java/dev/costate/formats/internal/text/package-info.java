/** What all formats share: bounds on input, pieces of messages, and the printing of strings and doubles. */
package dev.costate.formats.internal.text;
