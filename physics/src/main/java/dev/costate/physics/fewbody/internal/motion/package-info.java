/** Declares a system in a model: its states, the rates that the forces add up to, and its signals. */
package dev.costate.physics.fewbody.internal.motion;
