package dev.costate.physics.fewbody.internal.key;

import dev.costate.formats.Node;

/** A value of a system file, with the key or the name of the table under which it stands. */
public record NamedValue(String name, Node value) {}
