/**
 * Rigid-body mechanisms from URDF or from Java, as expressions that can be simulated, differentiated and viewed. Units
 * are SI.
 *
 * @serial exclude
 */
package dev.costate.physics.rigid;
