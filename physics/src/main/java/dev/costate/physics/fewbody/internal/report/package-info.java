/** The page and the plots of a solution. */
package dev.costate.physics.fewbody.internal.report;
