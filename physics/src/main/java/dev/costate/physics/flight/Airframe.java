package dev.costate.physics.flight;

import static dev.costate.autodiff.Functions.constant;
import static dev.costate.autodiff.Functions.cos;
import static dev.costate.autodiff.Functions.sin;
import static dev.costate.autodiff.Functions.square;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.Vec;
import dev.costate.controllers.Plant;
import dev.costate.controllers.Sensor;
import dev.costate.ode.ModelBuilder;
import dev.costate.ode.ModelException;

/**
 * An unpowered airframe in the vertical plane, steered by one fin with a second-order servo. Any property may be a
 * parameter or a scenario value.
 *
 * @param inertia about the pitch axis
 * @param area the reference area of the coefficients
 * @param chord the reference length of the moment coefficient
 * @param servoFrequency the servo's natural frequency, in rad/s
 */
public record Airframe(
        Expr mass,
        Expr inertia,
        Expr area,
        Expr chord,
        Aerodynamics aerodynamics,
        Expr servoFrequency,
        Expr servoDamping) {
    public static final double GRAVITY = 9.8;

    /** In a model the states are named h, V, alpha, q, theta, fin and fin_rate. */
    public record State(Expr altitude, Expr speed, Expr alpha, Expr pitchRate, Expr pitch, Expr fin, Expr finRate) {
        public Expr flightPathAngle() {
            return pitch.minus(alpha);
        }

        public Expr mach() {
            return speed.over(Atmosphere.speedOfSound(altitude));
        }
    }

    /**
     * What an autopilot can measure.
     *
     * @param acceleration the aerodynamic acceleration across the flight path, positive downward
     */
    public record Readings(
            Expr acceleration,
            Expr altitude,
            Expr speed,
            Expr mach,
            Expr alpha,
            Expr pitchRate,
            Expr flightPathAngle) {}

    /** The airframe of Cho and Shin, arXiv:2201.06262. */
    public static Airframe tailControlled() {
        return new Airframe(
                constant(204.02),
                constant(247.439),
                constant(0.0409),
                constant(0.2286),
                Aerodynamics.tailControlled(),
                constant(150),
                constant(0.7));
    }

    /** The plant, whose one input is the commanded fin angle. It starts with zero pitch, pitch rate and fin angle. */
    public Plant<State> startingAt(Expr altitude, Expr speed, Expr alpha) {
        return new Plant<>() {
            @Override
            public State state(ModelBuilder model) {
                return new State(
                        model.state("h", altitude),
                        model.state("V", speed),
                        model.state("alpha", alpha),
                        model.state("q", 0),
                        model.state("theta", 0),
                        model.state("fin", 0),
                        model.state("fin_rate", 0));
            }

            @Override
            public void drive(ModelBuilder model, State x, Vec u) {
                if (u.size() != 1) {
                    throw new ModelException(
                            "an airframe has one input, the fin command, but the controller gives " + u.size());
                }
                fly(model, x);
                Expr lag = u.get(0).minus(x.fin());
                model.rate(x.fin(), x.finRate());
                model.rate(
                        x.finRate(),
                        square(servoFrequency)
                                .times(lag)
                                .minus(servoDamping
                                        .times(servoFrequency)
                                        .times(2)
                                        .times(x.finRate())));
            }
        };
    }

    /** Exact sensors. They log the signals a_z, mach and gamma. */
    public Sensor<State, Readings> sensors() {
        return (model, x) -> new Readings(
                model.log("a_z", loads(x).across()),
                x.altitude(),
                x.speed(),
                model.log("mach", x.mach()),
                x.alpha(),
                x.pitchRate(),
                model.log("gamma", x.flightPathAngle()));
    }

    private void fly(ModelBuilder model, State x) {
        Loads loads = loads(x);
        Expr gamma = x.flightPathAngle();
        model.rate(x.altitude(), x.speed().times(sin(gamma)));
        model.rate(x.speed(), loads.along().minus(sin(gamma).times(GRAVITY)));
        model.rate(
                x.alpha(),
                loads.across().plus(cos(gamma).times(GRAVITY)).over(x.speed()).plus(x.pitchRate()));
        model.rate(x.pitchRate(), loads.pitching());
        model.rate(x.pitch(), x.pitchRate());
    }

    /** Aerodynamic accelerations: along the flight path, across it, and in pitch. */
    private record Loads(Expr along, Expr across, Expr pitching) {}

    private Loads loads(State x) {
        Aerodynamics.Coefficients c = aerodynamics.at(x.alpha(), x.mach(), x.fin());
        Expr force = Atmosphere.dynamicPressure(x.altitude(), x.speed()).times(area);
        Expr sine = sin(x.alpha());
        Expr cosine = cos(x.alpha());
        return new Loads(
                force.over(mass).times(c.normal().times(sine).plus(c.axial().times(cosine))),
                force.over(mass).times(c.normal().times(cosine).minus(c.axial().times(sine))),
                force.times(chord).over(inertia).times(c.moment()));
    }
}
