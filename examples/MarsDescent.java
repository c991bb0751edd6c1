import static dev.costate.autodiff.Functions.clamp;
import static dev.costate.autodiff.Functions.constant;
import static dev.costate.autodiff.Functions.cos;
import static dev.costate.autodiff.Functions.exp;
import static dev.costate.autodiff.Functions.sin;
import static dev.costate.autodiff.Functions.square;
import static java.lang.Math.PI;

import dev.costate.adjoint.Cost;
import dev.costate.autodiff.Expr;
import dev.costate.autodiff.Mlp;
import dev.costate.autodiff.Vec;
import dev.costate.autodiff.Vec3;
import dev.costate.ode.Direction;
import dev.costate.ode.Model;
import dev.costate.ode.Run;
import dev.costate.ode.Solver;
import dev.costate.ode.Span;
import dev.costate.ode.Status;
import dev.costate.training.Adam;
import dev.costate.training.Bfgs;
import dev.costate.training.Training;
import java.nio.file.Path;

/**
 * Trains a network to fly a 62-tonne lander from 505 m/s to a pad on Mars. The run ends at an event, touchdown or the
 * closest approach, and the gradient includes how that moment moves. The vehicle, the planet and the network are those of
 * main/PDG in Namhoon Cho's ContinuousTimePolicyGradients.jl.
 *
 * <p>{@code ./costate run examples/MarsDescent.java}
 */
public final class MarsDescent {
    static final double GM = 4.282837e13, RADIUS = 3389.5e3, SPIN = 2 * PI / (1.025957 * 86400);
    static final double SURFACE_DENSITY = 0.0263, SCALE_HEIGHT = 10153.6;
    static final double BALLISTIC_COEFFICIENT = 379, LIFT_TO_DRAG = 0.54;
    static final double MAX_THRUST = 8e5, EXHAUST_SPEED = 360 * 9.805, WET_MASS = 62e3, FUEL = 10400;
    static final double PAD_LATITUDE = PI / 4, RANGE = 11.5e3, ENTRY_HEIGHT = 2480, ENTRY_SPEED = 505;

    private MarsDescent() {}

    static Vec3 up(double latitude) {
        return Vec3.of(Math.cos(latitude), 0, Math.sin(latitude));
    }

    static Vec3 unit(Vec3 vector) {
        return vector.times(constant(1).over(vector.norm()));
    }

    public static void main(String[] args) {
        var m = Model.builder("mars-descent");
        double entryLatitude = PAD_LATITUDE - RANGE / RADIUS;
        Vec3 pad = up(PAD_LATITUDE).times(RADIUS);
        Vec3 landingVelocity = up(PAD_LATITUDE).times(-2.5);

        // Measured from the pad, so that the relative tolerance is a share of the range and not of the planet.
        Vec3 offset =
                m.state("offset", up(entryLatitude).times(RADIUS + ENTRY_HEIGHT).minus(pad));
        Vec3 v = m.state("velocity", up(entryLatitude + PI / 2).times(ENTRY_SPEED));
        Expr mass = m.state("mass", WET_MASS);
        Vec3 r = pad.plus(offset);
        Vec3 speedError = v.minus(landingVelocity);
        Expr height = m.log("height", r.norm().minus(RADIUS));

        var shape = Mlp.tanh(6, 10, 10, 3)
                .bounded(new double[] {0.2, -PI / 12, -PI / 2}, new double[] {1, 2 * PI + PI / 12, PI / 2});
        Vec command = m.network("guidance", shape)
                .apply(offset.times(1 / RANGE)
                        .toVec()
                        .concat(speedError.times(1 / ENTRY_SPEED).toVec()));
        Expr throttle = m.log("throttle", command.get(0));
        Expr azimuth = m.log("azimuth", command.get(1)), elevation = m.log("elevation", command.get(2));

        // The engine fades out over the last kilogram of fuel.
        Expr fuelLeft = clamp(m.log("fuel", mass.minus(WET_MASS - FUEL)), 0, 1);
        Expr thrust = throttle.times(MAX_THRUST).times(square(sin(fuelLeft.times(PI / 2))));

        // Lift is referred to the plane of entry: that of r and v would be undefined in a vertical descent.
        Vec3 forward = unit(v), lift = unit(forward.cross(Vec3.of(0, -1, 0))), side = lift.cross(forward);
        Vec3 across = lift.times(cos(azimuth)).minus(side.times(sin(azimuth)));
        Vec3 engine =
                across.times(cos(elevation)).plus(forward.times(sin(elevation))).times(thrust.over(mass));
        Expr drag = exp(height.over(-SCALE_HEIGHT)).times(v.dot(v)).times(SURFACE_DENSITY / 2 / BALLISTIC_COEFFICIENT);
        Vec3 air = lift.times(LIFT_TO_DRAG).minus(forward).times(drag);
        Vec3 gravity = r.times(r.norm().pow(-3).times(-GM));
        Vec3 spin = up(PI / 2).times(SPIN);
        Vec3 frame = spin.cross(v.times(2).plus(spin.cross(r)));

        m.rate(offset, v);
        m.rate(v, gravity.plus(air).plus(engine).minus(frame));
        m.rate(mass, thrust.over(-EXHAUST_SPEED));
        m.when("touchdown", height, Direction.DOWN).stop();
        m.when("closest approach", offset.dot(v), Direction.UP).stop();

        Expr miss = m.log("miss", offset.norm()), slip = m.log("slip", speedError.norm());
        var cost = Cost.running(throttle)
                .plus(Cost.terminal(square(miss.over(RANGE))
                        .times(1e6)
                        .plus(square(slip.over(ENTRY_SPEED)).times(1e5))))
                .plus(Cost.l2(1e-6));

        var result = Training.of(m.build(), cost)
                .over(Span.of(0, 90))
                .solver(Solver.tsit5().tolerances(1e-8, 1e-8).maxSteps(2000))
                .seed(args.length > 0 ? Long.parseLong(args[0]) : 0)
                .stages(Adam.rate(0.01).iterations(1000), Bfgs.iterations(2000))
                .progressBar()
                .report(Path.of("out", "mars-descent", "report.html"), 0)
                .run();

        Run flight = result.runs().get(0);
        System.out.println(flight.message());
        for (String name : new String[] {"miss", "slip", "fuel"}) {
            System.out.println(name + ": " + flight.finalValue(name));
        }
        if (flight.status() != Status.STOPPED || flight.finalValue("miss") > 2 || flight.finalValue("slip") > 2) {
            throw new AssertionError("The lander has not come to rest on the pad");
        }
    }
}
