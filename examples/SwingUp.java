import static dev.costate.autodiff.Functions.cos;
import static dev.costate.autodiff.Functions.sin;
import static dev.costate.autodiff.Functions.square;

import dev.costate.adjoint.Cost;
import dev.costate.autodiff.Expr;
import dev.costate.autodiff.Mlp;
import dev.costate.controllers.ClosedLoop;
import dev.costate.controllers.Controller;
import dev.costate.controllers.Sensor;
import dev.costate.ode.Model;
import dev.costate.ode.Saving;
import dev.costate.ode.Scenarios;
import dev.costate.ode.Solver;
import dev.costate.ode.Span;
import dev.costate.physics.rigid.Mechanism;
import dev.costate.physics.rigid.Motion;
import dev.costate.physics.rigid.Robot;
import dev.costate.physics.rigid.Viewer;
import dev.costate.training.Adam;
import dev.costate.training.Bfgs;
import dev.costate.training.Training;
import java.nio.file.Path;
import java.util.Map;

/**
 * Trains a network to swing a hanging pole up and balance it by pushing its cart, through the dynamics of a URDF file.
 *
 * <p>{@code ./costate run examples/SwingUp.java}
 */
public final class SwingUp {
    private SwingUp() {}

    public static void main(String[] args) {
        Path urdf = Path.of(System.getProperty("costate.script")).resolveSibling("robots/cart.urdf");
        var m = Model.builder("swing-up");
        Robot robot = Robot.of(Mechanism.read(urdf)).position("hinge", m.scenario("angle"));
        Controller<Motion> policy = (model, y, r) -> {
            Expr angle = y.q("hinge");
            Expr push = model.network("policy", Mlp.tanh(5, 16, 1).bounded(-15, 15))
                    .apply(
                            y.q("slide"),
                            y.v("slide").over(2),
                            sin(angle),
                            cos(angle),
                            y.v("hinge").over(5))
                    .get(0);
            return robot.torques(Map.of("slide", model.log("push", push)));
        };
        Motion x = ClosedLoop.of(m, robot, Sensor.fullState(), policy).x();

        Expr sag = m.log("sag", cos(x.q("hinge")).negate().plus(1));
        Expr restless = square(x.q("slide")).plus(x.v().dot(x.v()).times(0.2));
        var cost = Cost.running(sag.plus(restless.times(0.05)).times(m.time()).plus(m.formula("0.001*push**2")));

        var result = Training.of(m.build(), cost)
                // The starts near the top teach it to balance, which the swings alone rarely find.
                .over(Scenarios.of("angle", -0.3, -0.1, 0.1, 0.3, 0.6, 2.9, 3, 3.1), Span.of(0, 4))
                .solver(Solver.tsit5().tolerances(1e-6, 1e-8))
                .saving(Saving.every(0.02))
                // The cost has many local minima: of the seeds 0 to 3, all but 0 lead to a swing-up.
                .seed(args.length > 0 ? Long.parseLong(args[0]) : 1)
                .stages(
                        Adam.rate(0.03).iterations(300).until(1),
                        Adam.rate(0.01).iterations(500).until(2).clip(1),
                        Bfgs.iterations(200).until(2.5),
                        Bfgs.iterations(200))
                .progressBar()
                .run();
        Viewer.of(x)
                .writePlayback(
                        Path.of("out", "swing-up", "report.html"), result.runs().get(7), result.parameters());

        double worst = result.runs().stream()
                .mapToDouble(run -> Math.acos(1 - run.finalValue("sag")))
                .max()
                .orElseThrow();
        System.out.println("worst tilt after 4 s: " + worst);
        if (!(worst < 0.05)) {
            throw new AssertionError("The pole is not balanced");
        }
    }
}
