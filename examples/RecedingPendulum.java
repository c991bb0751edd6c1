import static dev.costate.autodiff.Functions.cos;
import static dev.costate.autodiff.Functions.sin;
import static dev.costate.autodiff.Functions.square;

import dev.costate.adjoint.Cost;
import dev.costate.autodiff.Expr;
import dev.costate.ode.Model;
import dev.costate.ode.ModelBuilder;
import dev.costate.ode.Parameter;
import dev.costate.ode.Run;
import dev.costate.ode.Simulation;
import dev.costate.ode.Span;
import dev.costate.training.Lbfgs;
import dev.costate.training.Plan;
import dev.costate.training.Planner;
import dev.costate.training.Profile;

/**
 * Swings up a pendulum whose motor is too weak to lift it, by planning three seconds ahead ten times a second. The real
 * pendulum is 5% heavier than the planner believes.
 *
 * <p>{@code ./costate run examples/RecedingPendulum.java}
 */
public final class RecedingPendulum {
    private RecedingPendulum() {}

    /** The angle is measured from upright. */
    static void pendulum(ModelBuilder m, double gravity, Expr torque) {
        Expr theta = m.state("theta", 3), omega = m.state("omega", 0);
        m.rate(theta, omega);
        m.rate(omega, sin(theta).times(gravity).minus(omega.times(0.1)).plus(torque));
    }

    public static void main(String[] args) {
        var belief = Model.builder("belief");
        Profile torque = Profile.held(belief, Parameter.of("torque", 0).within(-5, 5), 30, 3);
        pendulum(belief, 9.81, torque.value());
        Expr height = cos(belief.formula("theta")).negate().plus(1);
        var cost = Cost.running(height.times(10)
                .plus(square(belief.formula("omega")).times(0.1))
                .plus(square(torque.value()).times(0.01)));
        Planner planner = Planner.of(Simulation.of(belief.build()).over(Span.of(0, 3)), cost, torque);
        Plan first = planner.plan();
        Planner quick = planner.stages(Lbfgs.iterations(30));

        var world = Model.builder("world");
        pendulum(world, 1.05 * 9.81, world.discreteState("torque", 0));
        world.every(0.1).run(now -> {
            Plan[] latest = now.memory("plan", () -> new Plan[] {first});
            latest[0] = quick.replan(latest[0], now.time(), now::get);
            now.set("torque", latest[0].input(torque, now.time()));
        });
        Run run = Simulation.of(world.build()).over(Span.of(0, 8)).run().get(0);

        double tilt = Math.IEEEremainder(run.finalValue("theta"), 2 * Math.PI);
        System.out.println("tilt after 8 s: " + tilt);
        if (Math.abs(tilt) > 0.01 || Math.abs(run.finalValue("omega")) > 0.05) {
            throw new AssertionError("The pendulum is not balanced");
        }
    }
}
