import static dev.costate.autodiff.Functions.constant;
import static dev.costate.autodiff.Functions.tanh;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.Mlp;
import dev.costate.ode.Model;
import dev.costate.ode.ModelBuilder;
import dev.costate.ode.Run;
import dev.costate.ode.Saving;
import dev.costate.ode.Scenarios;
import dev.costate.ode.Simulation;
import dev.costate.ode.Span;
import dev.costate.training.Adam;
import dev.costate.training.Experiment;
import dev.costate.training.Fit;
import dev.costate.training.Lbfgs;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Random;
import java.util.function.BiFunction;

/**
 * Finds an oscillator's friction law from noisy positions alone, with a network standing in for the unknown term.
 *
 * <p>{@code ./costate run examples/UnknownFriction.java}
 */
public final class UnknownFriction {
    private UnknownFriction() {}

    static Model oscillator(BiFunction<ModelBuilder, Expr, Expr> friction) {
        var m = Model.builder("unknown-friction");
        Expr x = m.state("x", m.scenario("x0")), v = m.state("v", constant(0));
        m.rate(x, v);
        m.rate(v, x.negate().minus(m.log("friction", friction.apply(m, v))));
        return m.build();
    }

    public static void main(String[] args) {
        Model truth =
                oscillator((m, v) -> tanh(v.times(3)).times(0.1).plus(v.pow(3).times(0.1)));
        Model guess = oscillator(
                (m, v) -> m.network("law", Mlp.tanh(1, 8, 1)).apply(v).get(0));

        var noise = new Random(1);
        Experiment[] experiments = Arrays.stream(new double[] {-2, -1, 1.5, 2.2})
                .mapToObj(x0 -> {
                    Run run = swing(truth, x0).run().get(0);
                    double[] measured = Arrays.stream(run.signal("x"))
                            .map(x -> x + 0.01 * noise.nextGaussian())
                            .toArray();
                    return Experiment.at(run.times()).given("x0", x0).observed("x", measured);
                })
                .toArray(Experiment[]::new);

        // The first stage sees only half a swing, which keeps it from settling on the wrong phase.
        var result = Fit.of(guess, experiments)
                .stages(Adam.rate(0.02).iterations(200).until(3), Lbfgs.iterations(300))
                .run();
        result.report().write(Path.of("out", "unknown-friction", "report.html"));

        Run unseen = swing(guess, 1.8).run(result.parameters()).get(0);
        double[] speeds = unseen.signal("v"), learnt = unseen.signal("friction");
        double worst = 0;
        for (int i = 0; i < speeds.length; i++) {
            worst = Math.max(
                    worst, Math.abs(learnt[i] - 0.1 * Math.tanh(3 * speeds[i]) - 0.1 * Math.pow(speeds[i], 3)));
        }
        System.out.println("worst error of the friction law: " + worst);
        if (worst > 0.02) {
            throw new AssertionError("The network has not found the law");
        }
    }

    static Simulation swing(Model model, double x0) {
        return Simulation.of(model).over(Scenarios.of("x0", x0), Span.of(0, 10)).saving(Saving.every(0.2));
    }
}
