/** Plants, sensors and controllers, which {@link dev.costate.controllers.ClosedLoop} wires into one model. */
package dev.costate.controllers;
