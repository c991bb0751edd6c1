import static dev.costate.autodiff.Functions.abs;
import static dev.costate.autodiff.Functions.cos;
import static dev.costate.autodiff.Functions.square;
import static java.lang.Math.toRadians;

import dev.costate.adjoint.Cost;
import dev.costate.autodiff.Expr;
import dev.costate.autodiff.Mlp;
import dev.costate.autodiff.Vec;
import dev.costate.controllers.ClosedLoop;
import dev.costate.ode.Model;
import dev.costate.ode.ModelBuilder;
import dev.costate.ode.Saving;
import dev.costate.ode.Scenarios;
import dev.costate.ode.Solver;
import dev.costate.ode.Span;
import dev.costate.physics.flight.Airframe;
import dev.costate.training.Adam;
import dev.costate.training.Lbfgs;
import dev.costate.training.Training;
import java.nio.file.Path;

/**
 * Trains a network to schedule the gains of a three-loop pitch autopilot across 96 flight conditions (Cho and Shin,
 * arXiv:2201.06262). It is the problem of autopilot.toml.
 *
 * <p>{@code ./costate run examples/Autopilot.java}, or add {@code --quick} for a few iterations only.
 */
public final class Autopilot {
    private Autopilot() {}

    /** Acceleration error into an integrator, and pitch rate for damping, with gains that depend on the flight condition. */
    static Vec threeLoop(ModelBuilder m, Airframe.Readings y, Vec r) {
        var schedule = Mlp.tanh(3, 10, 10, 3).bounded(new double[] {0.001, 0.001, 0.001}, new double[] {4, 0.2, 2});
        Vec gains = m.network("gains", schedule)
                .apply(
                        abs(y.alpha()).over(toRadians(30)),
                        y.mach().over(4),
                        y.altitude().over(11000));
        Expr kA = m.log("K_A", gains.get(0)), kI = m.log("K_I", gains.get(1)), kR = m.log("K_R", gains.get(2));

        Expr command = r.get(0);
        Expr turnRate =
                command.plus(cos(y.flightPathAngle()).times(Airframe.GRAVITY)).over(y.speed());
        Expr integral = m.state("integral", 0);
        m.rate(
                integral,
                kA.times(command.minus(y.acceleration())).plus(y.pitchRate()).plus(turnRate));
        return Vec.of(m.log("fin_command", kI.times(integral).plus(kR.times(y.pitchRate()))));
    }

    public static void main(String[] args) {
        boolean quick = args.length > 0 && args[0].equals("--quick");

        var m = Model.builder("autopilot");
        var airframe = Airframe.tailControlled();
        var plant = airframe.startingAt(m.scenario("h0"), m.scenario("V0"), m.scenario("alpha0"));
        Expr command = m.scenario("command");
        var loop = ClosedLoop.of(m, plant, airframe.sensors(), Autopilot::threeLoop, command);

        // The response to aim for is a first-order lag of 0.2 s.
        Expr reference = m.state("reference", 0);
        m.rate(reference, command.minus(reference).over(0.2));

        Expr tracking = square(loop.y().acceleration().minus(reference).over(command));
        Expr finMotion = square(loop.x().finRate().over(1.5));
        Expr finEffort = square(loop.u().get(0).over(toRadians(25)));
        var cost = Cost.running(tracking.times(100).plus(finMotion.times(0.1)).plus(finEffort.times(0.01)))
                .plus(Cost.l2(1e-4));

        var envelope = Scenarios.of("h0", 5000, 6000, 7000, 8000)
                .times("V0", 700, 800, 900)
                .times("alpha0", -0.3, -0.2, -0.1, 0)
                .times("command", 50, 100);

        var result = Training.of(m.build(), cost)
                .over(envelope, Span.of(0, 3))
                .solver(Solver.tsit5().tolerances(1e-5, 1e-7))
                .saving(Saving.every(0.01))
                .stages(Adam.rate(0.01).iterations(quick ? 3 : 1000), Lbfgs.iterations(quick ? 2 : 1500))
                .progressBar()
                .report(Path.of("out", "autopilot", "report.html"), 0)
                .run();

        double worstMiss = 0;
        for (int run = 0; run < envelope.size(); run++) {
            double reached = result.runs().get(run).finalValue("a_z");
            worstMiss = Math.max(worstMiss, Math.abs(reached / envelope.value(run, "command") - 1));
        }
        System.out.println("initial cost: " + result.initialCost());
        System.out.println("final cost: " + result.cost());
        System.out.println("worst relative miss at 3 s: " + worstMiss);
        if (quick ? result.cost() >= result.initialCost() : worstMiss > 0.05) {
            throw new AssertionError("The autopilot has not learnt to follow its command");
        }
    }
}
