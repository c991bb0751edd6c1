/** The writing of source files. Nothing here is promised to stay. */
package dev.costate.controllers.internal;
