import dev.costate.controllers.ClosedLoop;
import dev.costate.controllers.Controller;
import dev.costate.controllers.Sensor;
import dev.costate.ode.Model;
import dev.costate.ode.Run;
import dev.costate.ode.Saving;
import dev.costate.ode.Simulation;
import dev.costate.ode.Span;
import dev.costate.physics.rigid.Mechanism;
import dev.costate.physics.rigid.Motion;
import dev.costate.physics.rigid.Robot;
import dev.costate.physics.rigid.Viewer;
import java.nio.file.Path;

/**
 * Brings a double pendulum to rest with a digital PD controller at 200 Hz.
 *
 * <p>{@code ./costate run examples/AcrobotPd.java}
 */
public final class AcrobotPd {
    private AcrobotPd() {}

    public static void main(String[] args) {
        Path urdf = Path.of(System.getProperty("costate.script")).resolveSibling("robots/acrobot.urdf");
        Robot acrobot = Robot.of(Mechanism.read(urdf)).position("shoulder", 0.1).position("elbow", 0.2);
        Controller<Motion> pd = (model, y, r) -> y.v().times(-20).minus(y.q().times(100));

        var m = Model.builder("acrobot");
        var loop = ClosedLoop.of(m, acrobot, Sensor.fullState(), pd.sampled("torque", 1.0 / 200));
        m.every(1.0 / 200).set(m.discreteState("calls", 0), "calls + 1");
        m.log("distance", loop.x().q().concat(loop.x().v()).norm());
        Model model = m.build();

        Run run = Simulation.of(model)
                .over(Span.of(0, 5))
                .saving(Saving.every(0.01))
                .run()
                .get(0);
        Viewer.of(loop.x()).writePlayback(Path.of("out", "acrobot", "report.html"), run, model.parameters());

        System.out.println("controller calls: " + run.finalValue("calls"));
        System.out.println("distance from rest: " + run.finalValue("distance"));
        if (run.finalValue("calls") != 1001 || run.finalValue("distance") > 1e-4) {
            throw new AssertionError("The acrobot has not come to rest");
        }
    }
}
