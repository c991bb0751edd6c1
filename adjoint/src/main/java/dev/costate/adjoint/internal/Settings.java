package dev.costate.adjoint.internal;

import dev.costate.ode.Solver;
import java.io.Serializable;

/** How an objective is evaluated, apart from its simulation. */
public record Settings(Strategy strategy, Solver backwardSolver, boolean dropsFailedRuns) implements Serializable {}
