package dev.costate.adjoint.internal;

import dev.costate.ode.Cluster;
import dev.costate.ode.Method;
import dev.costate.ode.Simulation;
import dev.costate.ode.internal.solve.Blocks;
import dev.costate.ode.internal.solve.Shares;
import java.io.Serializable;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Stands for one {@link Passes} in the processes of a cluster, where it compiles the problem once. */
final class RemotePasses implements Cluster.Worker<Shares.Share, RemotePasses.Reply> {
    /** The blocks' gradients come back apart, so that they can be added in one order however they were shared. */
    record Reply(Outcome outcome, List<double[]> gradients) implements Serializable {}

    private final Problem.Recipe recipe;
    private final Simulation template;
    private final Settings settings;
    private final Method method;
    private transient @Nullable Code code;
    private transient @Nullable Deque<Passes> idle;

    RemotePasses(Problem.Recipe recipe, Simulation simulation, Settings settings, Method method) {
        this.recipe = recipe;
        this.settings = settings;
        this.method = method;
        template = Shares.template(simulation);
    }

    @Override
    public Reply work(Shares.Share share) {
        Passes passes = borrow();
        System.arraycopy(share.shared(), 0, passes.shared, 0, passes.shared.length);
        List<double[]> gradients = new ArrayList<>();
        Outcome outcome = share.differentiated()
                ? passes.differentiate(share.of(template), block -> gradients.add(block.clone()))
                : passes.solve(share.of(template));
        giveBack(passes);
        return new Reply(outcome, gradients);
    }

    private synchronized Passes borrow() {
        if (code == null || idle == null) {
            code = new Code(
                    recipe.make(),
                    settings,
                    method,
                    new Blocks(template.scenarios().size()).lanes(),
                    template.kernelMode());
            idle = new ArrayDeque<>();
        }
        return idle.isEmpty() ? new Passes(code, template, this) : idle.pop();
    }

    private synchronized void giveBack(Passes passes) {
        Objects.requireNonNull(idle).push(passes);
    }
}
