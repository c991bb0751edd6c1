import static dev.costate.autodiff.Functions.constant;
import static dev.costate.autodiff.Functions.sin;

import dev.costate.controllers.ClosedLoop;
import dev.costate.controllers.Controller;
import dev.costate.controllers.Sensor;
import dev.costate.ode.Model;
import dev.costate.ode.Parameter;
import dev.costate.ode.Run;
import dev.costate.ode.Saving;
import dev.costate.ode.Simulation;
import dev.costate.ode.Span;
import dev.costate.physics.rigid.Inertia;
import dev.costate.physics.rigid.Mechanism;
import dev.costate.physics.rigid.Motion;
import dev.costate.physics.rigid.Robot;
import dev.costate.training.Experiment;
import dev.costate.training.Fit;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Random;

/**
 * Weighs the ball that an arm holds, from noisy readings of its joints as it follows a motion.
 *
 * <p>{@code ./costate run examples/PayloadFit.java}
 */
public final class PayloadFit {
    private PayloadFit() {}

    public static void main(String[] args) {
        Path urdf = Path.of(System.getProperty("costate.script")).resolveSibling("robots/arm.urdf");
        var m = Model.builder("payload");
        var ball = Inertia.sphere(m.parameter(Parameter.of("payload", 0.1).within(0, 5)), constant(0.04));
        Mechanism arm = Mechanism.read(urdf).withInertia("tip", none -> ball);

        Controller<Motion> spring = (model, y, r) -> r.minus(y.q()).times(30);
        Controller<Motion> damper = (model, y, r) -> y.v().times(-1);
        var wave = sin(m.time().times(3));
        ClosedLoop.of(m, Robot.of(arm), Sensor.fullState(), spring.plus(damper), wave, wave.times(-0.5), wave);
        Model model = m.build();

        Run truth = Simulation.of(model)
                .over(Span.of(0, 3))
                .saving(Saving.every(0.02))
                .run(model.parameters().with("payload", 0.75))
                .get(0);
        var noise = new Random(1);
        Experiment readings = Experiment.at(truth.times());
        for (String joint : arm.positionNames()) {
            double[] angles = truth.signal("q." + joint);
            readings = readings.observed(
                    "q." + joint,
                    Arrays.stream(angles)
                            .map(angle -> angle + 0.005 * noise.nextGaussian())
                            .toArray());
        }

        var result = Fit.of(model, readings).run();
        result.report().write(Path.of("out", "payload", "report.html"));

        double payload = result.parameters().get("payload"),
                error = result.standardErrors().get("payload");
        System.out.println("payload: " + payload + " +- " + error + " kg");
        if (Math.abs(payload - 0.75) > 4 * error || error > 0.005) {
            throw new AssertionError("The payload is 0.75 kg");
        }
    }
}
