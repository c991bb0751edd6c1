package dev.costate.ode.internal.linear;

import dev.costate.autodiff.internal.kernel.program.Lanes;

/** One thread's workspace for solving linear systems of one pattern, with another matrix in each lane. */
public interface LinearSolver {
    /** The solver that suits a pattern. */
    static LinearSolver of(MatrixPattern pattern, Lanes lanes) {
        return new DenseLuSolver(pattern, lanes);
    }

    /** Takes the matrices for the solves that follow. The array has one row for each entry of the pattern. */
    void factor(double[] entries, int active);

    /** Replaces each lane's right-hand side by the solution, which is not finite if the matrix is singular. */
    void solve(double[] vector, int active);
}
