package dev.costate.ode.internal.linear;

import static dev.costate.autodiff.Functions.array;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.Operation;
import dev.costate.autodiff.Vec;
import dev.costate.autodiff.internal.kernel.program.Lanes;
import java.util.ArrayList;
import java.util.List;

/** The solution of a linear system as a node of a graph. Its inputs are the right-hand side, and then the pattern's entries. */
public final class LinearSolve implements Operation {
    @SuppressWarnings("ArrayRecordComponent") // Never compared.
    private record Workspace(LinearSolver solver, double[] entries, double[] vector) {}

    private final MatrixPattern pattern;
    private final transient ThreadLocal<Workspace> workspaces;

    public LinearSolve(MatrixPattern pattern) {
        this.pattern = pattern;
        workspaces = ThreadLocal.withInitial(() -> new Workspace(
                LinearSolver.of(pattern, Lanes.ONE),
                Lanes.ONE.allocate(pattern.entries()),
                Lanes.ONE.allocate(pattern.size())));
    }

    /** Both arguments are arrays, as is the result. */
    public Expr solve(Expr rightHandSide, Expr entries) {
        return solve(elements(rightHandSide), elements(entries));
    }

    private Expr solve(Vec rightHandSide, Vec entries) {
        return apply(rightHandSide.concat(entries).toList().toArray(new Expr[0]));
    }

    private static Vec elements(Expr array) {
        return Vec.generate(array.width(), array::get);
    }

    @Override
    public int outputs() {
        return pattern.size();
    }

    @Override
    public void evaluate(double[][] inputs, double[][] outputs, int count) {
        Workspace workspace = workspaces.get();
        for (int member = 0; member < count; member++) {
            Lanes.ONE.write(inputs[member], 0, pattern.size(), workspace.vector, 0);
            Lanes.ONE.write(inputs[member], pattern.size(), pattern.entries(), workspace.entries, 0);
            workspace.solver.factor(workspace.entries, Lanes.first(1));
            workspace.solver.solve(workspace.vector, Lanes.first(1));
            Lanes.ONE.read(workspace.vector, 0, outputs[member], 0, pattern.size());
        }
    }

    /** For A x = b, the cotangent of b solves the transposed system, and that of A is minus its outer product with x. */
    @Override
    public Expr pullback(Expr input, Expr output, Expr cotangent) {
        Vec entries = Vec.generate(pattern.entries(), entry -> input.get(pattern.size() + entry));
        Expr ofRightHandSide = new LinearSolve(pattern.transposed()).solve(elements(cotangent), entries);
        List<Expr> cotangents = new ArrayList<>(elements(ofRightHandSide).toList());
        for (int entry = 0; entry < pattern.entries(); entry++) {
            Expr ofRow = ofRightHandSide.get(pattern.rows()[entry]);
            cotangents.add(ofRow.times(output.get(pattern.columns()[entry])).negate());
        }
        return array(cotangents);
    }
}
