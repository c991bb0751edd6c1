package dev.costate.physics.fewbody;

/** A unit's name, and its size in cgs or in radians. */
public record Unit(String name, double size) {}
