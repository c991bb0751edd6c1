/** What a model is made of: its declarations, its finished equations and rules, and the layout of its parameters. */
package dev.costate.ode.internal.model;
