/** Reads URDF files, and forgives the slips that robots' own tools forgive. */
package dev.costate.physics.rigid.internal.urdf;
