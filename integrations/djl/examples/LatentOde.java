import ai.djl.ndarray.NDArray;
import ai.djl.ndarray.NDList;
import ai.djl.ndarray.NDManager;
import ai.djl.ndarray.types.DataType;
import ai.djl.ndarray.types.Shape;
import ai.djl.nn.Parameter;
import ai.djl.nn.SequentialBlock;
import ai.djl.nn.core.Linear;
import ai.djl.training.optimizer.Optimizer;
import ai.djl.training.tracker.Tracker;
import dev.costate.autodiff.Mlp;
import dev.costate.autodiff.Vec;
import dev.costate.djl.OdeBlock;
import dev.costate.djl.Torch;
import dev.costate.djl.TrainingStep;
import dev.costate.ode.Model;
import dev.costate.ode.Simulation;
import dev.costate.ode.Solver;
import dev.costate.ode.Span;
import java.util.function.Function;

/** Learns sin(3x) with an encoder, a neural differential equation and a decoder. Only the middle one is not linear. */
public class LatentOde {
    public static void main(String[] args) {
        var m = Model.builder("latent");
        Vec z = m.state("z", Vec.constants(0, 0, 0));
        m.rate(z, m.network("field", Mlp.tanh(3, 16, 3)).apply(z));
        Simulation flow = Simulation.of(m.build())
                .over(Span.of(0, 1))
                .solver(Solver.tsit5().tolerances(1e-10, 1e-10));

        try (NDManager manager = Torch.newManager()) {
            manager.getEngine().setRandomSeed(1);
            var network = new SequentialBlock()
                    .add(Linear.builder().setUnits(3).build())
                    .add(OdeBlock.of(flow))
                    .add(Linear.builder().setUnits(1).build());
            network.initialize(manager, DataType.FLOAT64, new Shape(1, 1));
            NDArray x = manager.linspace(-0.8f, 1.2f, 32)
                    .toType(DataType.FLOAT64, false)
                    .reshape(32, 1);
            NDArray target = x.mul(3).sin();
            Function<NDList, NDArray> loss =
                    output -> output.head().sub(target).square().mean();
            TrainingStep step = TrainingStep.of(network);

            double worst = 0;
            for (Parameter parameter : network.getParameters().values()) {
                worst = Math.max(worst, gradientError(step, parameter.getArray(), new NDList(x), loss));
            }
            Optimizer adam = Optimizer.adam()
                    .optLearningRateTracker(Tracker.fixed(0.02f))
                    .build();
            double first = step.differentiate(new NDList(x), loss);
            double last = first;
            for (int iteration = 0; iteration < 400; iteration++) {
                last = step.update(adam, new NDList(x), loss);
            }
            System.out.printf(
                    "gradient against finite differences: %.1e%nloss: from %.3g to %.3g%n", worst, first, last);
            if (!(worst < 1e-6 && last < 1e-3)) {
                throw new AssertionError("the gradient is wrong, or the network did not learn");
            }
        }
    }

    /** Compares the gradient with a finite difference, along a random direction of one parameter. */
    private static double gradientError(
            TrainingStep step, NDArray weights, NDList inputs, Function<NDList, NDArray> loss) {
        NDArray nudge = weights.getManager()
                .randomNormal(weights.getShape(), DataType.FLOAT64)
                .mul(1e-5);
        step.differentiate(inputs, loss);
        double slope = weights.getGradient().mul(nudge).sum().getDouble();
        weights.addi(nudge);
        double above = step.differentiate(inputs, loss);
        weights.subi(nudge.mul(2));
        double below = step.differentiate(inputs, loss);
        weights.addi(nudge);
        return Math.abs((above - below) / 2 / slope - 1);
    }
}
