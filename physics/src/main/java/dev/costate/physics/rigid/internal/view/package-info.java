/** The 3D viewer: meshes, the scene that a motion gives, and its page. */
package dev.costate.physics.rigid.internal.view;
