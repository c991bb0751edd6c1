/** Rigid-body mechanisms from URDF or from Java, as expressions that can be simulated, differentiated and viewed. Units are SI. */
package dev.costate.physics.rigid;
