package dev.costate.physics.surrogate;

import static dev.costate.autodiff.Functions.constant;
import static dev.costate.autodiff.Functions.cos;
import static dev.costate.autodiff.Functions.sin;
import static dev.costate.autodiff.Functions.where;

import dev.costate.autodiff.Derivatives;
import dev.costate.autodiff.Expr;
import dev.costate.autodiff.Vec;
import dev.costate.autodiff.Vec3;
import dev.costate.ode.Model;
import dev.costate.ode.ModelBuilder;
import dev.costate.ode.NodeGrid;
import dev.costate.ode.Run;
import dev.costate.ode.Scenarios;
import dev.costate.ode.Simulation;
import dev.costate.ode.Span;
import dev.costate.ode.Trigger;
import dev.costate.physics.fewbody.Rotation;
import dev.costate.physics.internal.Calculus;
import dev.costate.physics.internal.Symbols;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The coprecessing frame, the orbital phase and the spins of a precessing model, as a model of the engine on the surrogate's own nodes. */
final class FrameDynamics {
    static final List<String> STATES = List.of(
            "quat_0", "quat_x", "quat_y", "quat_z", "phase", "chi1_x", "chi1_y", "chi1_z", "chi2_x", "chi2_y",
            "chi2_z");

    /** Beyond this the frequency is too close to the merger to name a time. */
    private static final double HIGHEST_OMEGA = 0.201;

    private static final List<String> SETTINGS =
            List.of("frame_0", "frame_x", "frame_y", "frame_z", "frame_phase", "omega_ref", "before", "after", "start");
    private static final List<String> GIVEN =
            Request.PARAMETERS.stream().map("given_"::concat).toList();
    private static final List<String> SEEDS =
            Request.PARAMETERS.stream().map("seed_"::concat).toList();

    final NodeFits fits;

    private final boolean upToFour;
    private final NodeGrid grid;
    private final Pointwise features;
    private final Map<Boolean, Model> models = new ConcurrentHashMap<>();

    FrameDynamics(NodeFits fits, boolean upToFour) {
        this.fits = fits;
        this.upToFour = upToFour;
        grid = NodeGrid.of(fits.times);
        features = new Pointwise(Polynomials.VARIABLES, this::features);
    }

    /** The time of an orbital frequency, by the fits at the unevolved spins; and the nodes on both sides of it. */
    double[] timeOf(Request request, double omega) {
        if (omega == 0) {
            return new double[] {fits.times[0], fits.times[0], fits.times[1]};
        }
        double[] x = features.at(new double[][] {request.directions()[0]})[0];
        int after = IntStream.range(0, fits.times.length)
                .filter(node -> fits.frequency(node, x) > omega)
                .findFirst()
                .orElse(0);
        if (after == 0 || omega > HIGHEST_OMEGA) {
            throw request.outOfRange(
                    omega,
                    fits.frequency(0, x),
                    Math.min(
                            HIGHEST_OMEGA,
                            IntStream.range(0, fits.times.length)
                                    .mapToDouble(node -> fits.frequency(node, x))
                                    .max()
                                    .orElseThrow()));
        }
        double share =
                (omega - fits.frequency(after - 1, x)) / (fits.frequency(after, x) - fits.frequency(after - 1, x));
        return new double[] {
            fits.times[after - 1] + share * (fits.times[after] - fits.times[after - 1]),
            fits.times[after - 1],
            fits.times[after]
        };
    }

    /** One run for each request; or, with derivatives, one for each of its parameters. */
    List<Run> run(List<Request> requests, boolean differentiated) {
        List<double[]> rows = new ArrayList<>();
        for (Request request : requests) {
            double omega = request.omegas()[1];
            double[] time = timeOf(request, omega);
            double[][] directions = request.directions();
            for (int direction = differentiated ? 1 : 0;
                    direction < (differentiated ? directions.length : 1);
                    direction++) {
                rows.add(Stream.of(directions[0], directions[direction], request.frame, new double[] {
                            omega, time[1], time[2], time[0] - time[1] < time[2] - time[0] ? time[1] : time[2]
                        })
                        .flatMapToDouble(Arrays::stream)
                        .toArray());
            }
        }
        Model model = models.computeIfAbsent(differentiated, this::model);
        Scenarios scenarios = Scenarios.table(
                Stream.of(GIVEN, SEEDS, SETTINGS).flatMap(List::stream).toList(), rows.toArray(double[][]::new));
        return grid.run(Simulation.of(model).over(scenarios, Span.of("start", "start")), model.parameters());
    }

    /** Of the mass ratio and both spins in the coorbital frame. */
    Vec features(Vec point) {
        return Features.ofWaveform(upToFour, point.get(0), Calculus.triple(point, 1), Calculus.triple(point, 4));
    }

    /** The state with its quaternion and its spins at their right lengths. A spin of zero stays zero. */
    static Vec normalised(Vec state, Vec parameters) {
        Vec quaternion = Vec.of(state.toList().subList(0, 4));
        Vec result = quaternion.times(constant(1).over(quaternion.norm())).concat(Vec.of(state.get(4)));
        for (int hole = 0; hole < 2; hole++) {
            Vec3 spin = Calculus.triple(state, 5 + 3 * hole);
            Expr length = Calculus.triple(parameters, 1 + 3 * hole).norm();
            result = result.concat(spin.times(where(spin.norm().equalTo(0), constant(0), length.over(spin.norm())))
                    .toVec());
        }
        return result;
    }

    /** Both spins of a state, turned about z. */
    static Vec turned(Vec spins, int first, Expr angle) {
        return turned(Calculus.triple(spins, first), angle)
                .toVec()
                .concat(turned(Calculus.triple(spins, first + 3), angle).toVec());
    }

    private static Vec3 turned(Vec3 vector, Expr angle) {
        return new Vec3(
                vector.x().times(cos(angle)).minus(vector.y().times(sin(angle))),
                vector.x().times(sin(angle)).plus(vector.y().times(cos(angle))),
                vector.z());
    }

    /** The derivatives are further states. Every step is linear in the rates, so they are those of the steps themselves. */
    private Model model(boolean differentiated) {
        ModelBuilder m = Model.builder("frame dynamics");
        Vec parameters = Vec.of(GIVEN.stream().map(m::scenario).toList());
        Vec start = start(m, parameters);
        Vec state = Vec.generate(STATES.size(), i -> m.state(STATES.get(i), start.get(i)));
        Vec rates =
                rates(state, parameters.get(0), m.time(), m.scenario("start").equalTo(fits.times[0]));
        m.rate(state, rates);
        Trigger correction = m.everySteps(1).set(state, normalised(state, parameters));
        m.log("omega", rates.get(4));
        if (differentiated) {
            Vec seeds = Vec.of(SEEDS.stream().map(m::scenario).toList());
            List<Expr> first = Derivatives.forward(start.toList(), parameters.toList(), seeds.toList());
            Vec tangent = Vec.generate(STATES.size(), i -> m.state("d_" + STATES.get(i), first.get(i)));
            UnaryOperator<Vec> change = values -> Vec.of(Derivatives.forward(
                    values.toList(),
                    state.concat(parameters).toList(),
                    tangent.concat(seeds).toList()));
            m.rate(tangent, change.apply(rates));
            correction.set(tangent, change.apply(normalised(state, parameters)));
        }
        return m.build();
    }

    /** One Euler step leads from the reference time to the nearest node. */
    private Vec start(ModelBuilder m, Vec parameters) {
        Vec frame = Vec.of(SETTINGS.subList(0, 5).stream().map(m::scenario).toList());
        Vec given = frame.concat(turned(parameters, 1, frame.get(4)));
        Function<String, Expr> omega = node ->
                call(features(parameters), m.scenario(node), constant(0)).get(0);
        Expr time = new Symbols()
                .with("omega", m.scenario("omega_ref"))
                .with("before", m.scenario("before"))
                .with("after", m.scenario("after"))
                .with("lower", omega.apply("before"))
                .with("upper", omega.apply("after"))
                .of("where(omega == 0, before, before + (omega - lower)/(upper - lower)*(after - before))");
        return normalised(
                given.plus(rates(given, parameters.get(0), time, constant(0))
                        .times(m.scenario("start").minus(time))),
                parameters);
    }

    private Vec rates(Vec state, Expr q, Expr time, Expr halves) {
        Expr phase = state.get(4);
        Expr all = call(features(Vec.of(q).concat(turned(state, 5, phase.negate()))), time, halves);
        Vec3 turning =
                turned(new Vec3(all.get(1), all.get(2), constant(0)), phase).times(0.5);
        return Wigner.parts(Wigner.rotation(state, 0)
                        .times(new Rotation(constant(0), turning.x(), turning.y(), constant(0))))
                .concat(Vec.of(all.get(0)))
                .concat(turned(Vec.generate(6, i -> all.get(3 + i)), 0, phase));
    }

    private Expr call(Vec x, Expr time, Expr halves) {
        return fits.apply(x.concat(Vec.of(time, halves)).toList().toArray(Expr[]::new));
    }
}
