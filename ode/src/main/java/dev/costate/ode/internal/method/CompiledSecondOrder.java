package dev.costate.ode.internal.method;

import static dev.costate.autodiff.Functions.variable;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.Expressions;
import dev.costate.autodiff.internal.kernel.Kernel;
import dev.costate.autodiff.internal.kernel.KernelBuilder;
import dev.costate.autodiff.internal.kernel.Port;
import dev.costate.ode.internal.step.DenseStepper;
import dev.costate.ode.internal.step.Equations;
import dev.costate.ode.internal.step.StepWorkspace;
import dev.costate.ode.internal.tableau.Tableau;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A second-order method compiled for one system. Such a method takes very many steps, so it adds to each solution what rounding
 * dropped from the last (Kahan's compensated sum).
 */
final class CompiledSecondOrder extends CompiledRungeKutta {
    /** What rounding has dropped from the state, and from the next state. */
    static final Port CARRY = new Port("carry");

    static final Port NEXT_CARRY = new Port("next carry");

    /**
     * The kernel that writes the solution after the last stage, as the {@link StepKernelBuilder#STAGE_STATE}. A symplectic method
     * needs it, because its velocities take a last kick. It is null if the last stage's own kernel writes the solution.
     */
    final @Nullable Kernel finalKick;

    CompiledSecondOrder(SecondOrderMethod method, StepKernelBuilder builder) {
        super(method, builder, stages(builder));
        finalKick = tableau.endsOnSolution() ? null : builder.compile(withSolution(builder, builder.kernel()));
    }

    @Override
    public DenseStepper newStepper(StepWorkspace workspace) {
        return SecondOrderStepper.of(this, workspace);
    }

    /** What no rate reads is not computed, because in a small system each piece costs as much as the rates. */
    private static List<Kernel> stages(StepKernelBuilder builder) {
        Tableau tableau = builder.tableau;
        StepFormulas formulas = builder.formulas;
        boolean needsTime = readsTime(builder.equations);
        int neededGroups = formulas.groups.size() - (endsInUnreadVelocities(builder) ? 1 : 0);
        List<Kernel> kernels = new ArrayList<>();
        for (int stage = 1; stage < tableau.stages().size(); stage++) {
            List<Expr> time = needsTime ? List.of(formulas.timeAt(tableau.nodes()[stage])) : List.of();
            KernelBuilder kernel = builder.kernel().output(StepKernelBuilder.STAGE_TIME, time);
            if (stage == tableau.last() && tableau.endsOnSolution()) {
                kernels.add(builder.compile(withSolution(builder, kernel)));
            } else {
                List<Expr> point =
                        formulas.advanced(tableau.stages().get(stage)).subList(0, neededGroups);
                kernels.add(builder.compile(kernel.output(StepKernelBuilder.STAGE_STATE, point)));
            }
        }
        return kernels;
    }

    private static boolean readsTime(Equations equations) {
        return !equations.driving().isEmpty()
                || !equations.byproducts().isEmpty()
                || Expressions.variables(equations.rates()).contains(equations.time());
    }

    /** Whether the last group of rows holds only velocities, which no force reads, and which nothing else needs at a stage. */
    private static boolean endsInUnreadVelocities(StepKernelBuilder builder) {
        if (!builder.equations.byproducts().isEmpty() || !builder.tableau.endsOnSolution()) {
            return false;
        }
        List<RowGroup> groups = builder.formulas.groups;
        var velocities = new BitSet();
        for (RowGroup group : groups) {
            if (group.isPosition()) {
                velocities.set(group.velocity(), group.velocity() + group.count());
            }
        }
        RowGroup last = groups.get(groups.size() - 1);
        long continuousVelocities = builder.equations
                .continuousStates()
                .filter(row -> row >= last.first() && velocities.get(row))
                .count();
        return continuousVelocities == last.count();
    }

    private static KernelBuilder withSolution(StepKernelBuilder builder, KernelBuilder kernel) {
        StepFormulas formulas = builder.formulas;
        Expr carry = variable("carry", formulas.state.width());
        List<Expr> sums = new ArrayList<>();
        List<Expr> dropped = new ArrayList<>();
        for (int group = 0; group < formulas.groups.size(); group++) {
            RowGroup rows = formulas.groups.get(group);
            Expr owed = formulas.unbiasedIncrement(group, builder.tableau.solution())
                    .plus(rows.of(carry));
            Expr sum = rows.of(formulas.state).plus(owed);
            sums.add(sum);
            dropped.add(owed.minus(sum.minus(rows.of(formulas.state))));
        }
        return kernel.output(StepKernelBuilder.STAGE_STATE, sums)
                .input(CARRY, carry)
                .output(NEXT_CARRY, dropped);
    }
}
