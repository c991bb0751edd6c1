import static dev.costate.autodiff.Functions.square;

import ai.djl.ndarray.NDManager;
import dev.costate.adjoint.Cost;
import dev.costate.adjoint.Objective;
import dev.costate.autodiff.Expr;
import dev.costate.autodiff.Mlp;
import dev.costate.autodiff.Vec;
import dev.costate.djl.BlockPolicy;
import dev.costate.djl.Layers;
import dev.costate.djl.Torch;
import dev.costate.ode.Model;
import dev.costate.ode.ModelBuilder;
import dev.costate.ode.Network;
import dev.costate.ode.Parameters;
import dev.costate.ode.Scenarios;
import dev.costate.ode.Simulation;
import dev.costate.ode.Span;
import java.util.function.Function;

/** Times the gradient of a gain through a frozen policy with two hidden layers, as Costate's own layers and on PyTorch. */
public class Widths {
    public static void main(String[] args) {
        for (int width : new int[] {16, 64, 256, 512, 1024, 2048}) {
            var own = Model.builder("own");
            Network network = own.frozenNetwork("policy", Mlp.tanh(2, width, width, 1));
            Objective ours = objective(own, network::apply);
            try (NDManager manager = Torch.newManager()) {
                BlockPolicy block = BlockPolicy.frozen(
                        Layers.of(network, ours.simulation().model().parameters())
                                .toBlock(manager),
                        2);
                System.out.printf(
                        "width %4d: Costate %8.1f ms, PyTorch %8.1f ms%n",
                        width, best(ours, width), best(objective(Model.builder("torch"), block::apply), width));
            }
        }
    }

    private static Objective objective(ModelBuilder m, Function<Expr[], Vec> policy) {
        Expr x = m.state("x", m.scenario("x0"));
        Expr v = m.state("v", 0);
        m.rate(x, v);
        m.rate(v, policy.apply(new Expr[] {x, v}).get(0).minus(x.times(m.parameter("k", 1))));
        return Objective.of(
                Simulation.of(m.build()).over(Scenarios.grid("x0", -1, 1, 32), Span.of(0, 2)), Cost.running(square(x)));
    }

    /** The least time in milliseconds, over a few seconds of repeats. */
    private static double best(Objective objective, int width) {
        Parameters parameters = objective.simulation().model().parameters();
        double best = Double.POSITIVE_INFINITY;
        for (long end = System.nanoTime() + 5_000_000_000L; System.nanoTime() < end; ) {
            long start = System.nanoTime();
            var unused = objective.gradient(parameters);
            best = Math.min(best, (System.nanoTime() - start) / 1e6);
        }
        return best;
    }
}
