/** A mechanism's tree of rigid bodies, with Featherstone's spatial algebra and algorithms on expressions. */
package dev.costate.physics.rigid.internal.dynamics;
