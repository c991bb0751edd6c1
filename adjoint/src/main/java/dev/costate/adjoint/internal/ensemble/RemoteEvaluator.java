package dev.costate.adjoint.internal.ensemble;

import dev.costate.adjoint.internal.problem.GradientOptions;
import dev.costate.adjoint.internal.problem.MayerProblem;
import dev.costate.ode.Cluster;
import dev.costate.ode.Method;
import dev.costate.ode.Simulation;
import dev.costate.ode.internal.solve.ClusterTasks;
import java.io.Serializable;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Stands for one {@link EnsembleEvaluator} in the processes of a cluster, in each of which it compiles the problem once. */
final class RemoteEvaluator implements Cluster.Worker<ClusterTasks.Share, RemoteEvaluator.Reply> {
    /** The blocks' gradients come back apart, so that they can be added in one order however they were shared. */
    record Reply(EnsembleResults results, List<double[]> gradients) implements Serializable {}

    private final MayerProblem.Factory problem;
    private final Simulation template;
    private final GradientOptions options;
    private final Method method;
    private transient @Nullable CompiledProblem compiled;

    /** A process may work on several shares at once, and each needs a workspace of its own. */
    private transient @Nullable Deque<EnsembleEvaluator> idle;

    RemoteEvaluator(MayerProblem.Factory problem, Simulation simulation, GradientOptions options, Method method) {
        this.problem = problem;
        this.options = options;
        this.method = method;
        template = ClusterTasks.template(simulation);
    }

    @Override
    public Reply work(ClusterTasks.Share share) {
        EnsembleEvaluator evaluator = borrow();
        System.arraycopy(share.shared(), 0, evaluator.shared, 0, evaluator.shared.length);
        List<double[]> gradients = new ArrayList<>();
        EnsembleResults results = share.differentiated()
                ? evaluator.differentiate(share.of(template), block -> gradients.add(block.clone()))
                : evaluator.solve(share.of(template));
        giveBack(evaluator);
        return new Reply(results, gradients);
    }

    private synchronized EnsembleEvaluator borrow() {
        if (compiled == null || idle == null) {
            compiled = new CompiledProblem(problem.create(), options, method, template);
            idle = new ArrayDeque<>();
        }
        return idle.isEmpty() ? new EnsembleEvaluator(compiled, template, this) : idle.pop();
    }

    private synchronized void giveBack(EnsembleEvaluator evaluator) {
        Objects.requireNonNull(idle).push(evaluator);
    }
}
