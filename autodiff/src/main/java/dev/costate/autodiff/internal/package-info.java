/**
 * The graph behind expressions: its nodes, how they are built and rewritten, and what they say of switches and
 * domains.
 */
package dev.costate.autodiff.internal;
