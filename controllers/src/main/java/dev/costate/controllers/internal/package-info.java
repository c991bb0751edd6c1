/** The numerics behind trimming. Nothing here is promised to stay. */
package dev.costate.controllers.internal;
