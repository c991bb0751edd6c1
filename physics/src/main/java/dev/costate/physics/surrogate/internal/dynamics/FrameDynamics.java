package dev.costate.physics.surrogate.internal.dynamics;

import static dev.costate.autodiff.Functions.constant;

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
import dev.costate.physics.surrogate.Request;
import dev.costate.physics.surrogate.internal.fits.DynamicsFits;
import dev.costate.physics.surrogate.internal.fits.FitCoordinates;
import dev.costate.physics.surrogate.internal.numerics.PointwiseFunction;
import dev.costate.physics.surrogate.internal.numerics.Quaternions;
import dev.costate.physics.surrogate.internal.numerics.SeriesChannels;
import dev.costate.physics.surrogate.internal.request.BinaryParameters;
import dev.costate.physics.surrogate.internal.request.WaveformInputs;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The evolution of a precessing surrogate's {@link FrameState}, as a model of the engine on the surrogate's own nodes.
 */
public final class FrameDynamics {
    /** Beyond this the frequency is too close to the merger to name a time. */
    private static final double HIGHEST_OMEGA = 0.201;

    /** A state's derivative is a further state, whose name begins with this. */
    private static final String TANGENT = "d_";

    // The scenario values, in the order of a row.
    private static final List<String> GIVEN =
            Request.PARAMETERS.stream().map("given_"::concat).toList();
    private static final List<String> SEEDS =
            Request.PARAMETERS.stream().map("seed_"::concat).toList();
    private static final List<String> FRAME = List.of("frame_0", "frame_x", "frame_y", "frame_z", "frame_phase");
    private static final List<String> REFERENCE = List.of("omega_ref", "before", "after", "start");
    private static final List<String> COLUMNS =
            Stream.of(GIVEN, SEEDS, FRAME, REFERENCE).flatMap(List::stream).toList();

    /** A time, and the times of the nodes on both sides of it. */
    private record Bracket(double time, double before, double after) {
        double nearestNode() {
            return time - before < after - time ? before : after;
        }
    }

    private final DynamicsFits fits;
    private final double[] times;
    private final boolean is7dq4;
    private final NodeGrid grid;
    private final PointwiseFunction coordinates;

    /** The model without derivatives, under false, and with them. Each is built when it is first needed. */
    private final Map<Boolean, Model> models = new ConcurrentHashMap<>();

    public FrameDynamics(DynamicsFits fits, boolean is7dq4) {
        this.fits = fits;
        this.is7dq4 = is7dq4;
        times = fits.times();
        grid = NodeGrid.of(times);
        coordinates = new PointwiseFunction(BinaryParameters.COUNT, this::coordinates);
    }

    /** The times of the nodes. The array must not be changed. */
    public double[] times() {
        return times;
    }

    /** The time of an orbital frequency, by the fits at the unevolved spins. */
    public double timeOf(WaveformInputs inputs, double omega) {
        return bracket(inputs, omega).time();
    }

    /** One run for each request; or, with derivatives, one for each of its parameters. */
    public List<Run> run(List<WaveformInputs> requests, boolean differentiated) {
        List<double[]> rows = new ArrayList<>();
        for (WaveformInputs inputs : requests) {
            double omega = inputs.frequencies().referenceOmega();
            Bracket bracket = bracket(inputs, omega);
            double[] reference = {omega, bracket.before(), bracket.after(), bracket.nearestNode()};
            double[][] directions = inputs.binary().directions();
            // A model without derivatives does not read its seeds, so any will do.
            List<double[]> seeds = differentiated
                    ? List.of(directions).subList(1, directions.length)
                    : List.<double[]>of(directions[0]);
            for (double[] seed : seeds) {
                rows.add(Stream.of(directions[0], seed, inputs.frame(), reference)
                        .flatMapToDouble(Arrays::stream)
                        .toArray());
            }
        }
        Model model = models.computeIfAbsent(differentiated, this::model);
        Scenarios scenarios = Scenarios.table(COLUMNS, rows.toArray(double[][]::new));
        return grid.run(Simulation.of(model).over(scenarios, Span.of("start", "start")), model.parameters());
    }

    /** The states at the nodes as {@link SeriesChannels}, from the runs of one request. */
    public static double[][][] states(List<Run> runs, boolean differentiated) {
        double[][][] states = new double[differentiated ? 1 + runs.size() : 1][][];
        states[0] = signals(runs.get(0), "");
        for (int direction = 1; direction < states.length; direction++) {
            states[direction] = signals(runs.get(direction - 1), TANGENT);
        }
        return states;
    }

    /** The coordinates of the fits, from the mass ratio and both spins in the coorbital frame. */
    public Vec coordinates(Vec point) {
        Expr q = point.get(0);
        Vec3 first = Calculus.triple(point, 1);
        Vec3 second = Calculus.triple(point, 4);
        return is7dq4 ? FitCoordinates.of7dq4(q, first, second) : FitCoordinates.of7dq2(q, first, second);
    }

    private static double[][] signals(Run run, String prefix) {
        return FrameState.NAMES.stream().map(name -> run.signal(prefix + name)).toArray(double[][]::new);
    }

    private Bracket bracket(WaveformInputs inputs, double omega) {
        if (omega == 0) {
            return new Bracket(times[0], times[0], times[1]);
        }
        double[] x = coordinates.valueAt(inputs.binary().point());
        int after = IntStream.range(0, times.length)
                .filter(node -> fits.frequency(node, x) > omega)
                .findFirst()
                .orElse(0);
        if (after == 0 || omega > HIGHEST_OMEGA) {
            double highest = IntStream.range(0, times.length)
                    .mapToDouble(node -> fits.frequency(node, x))
                    .max()
                    .orElseThrow();
            throw inputs.frequencies().outOfRange(omega, fits.frequency(0, x), Math.min(HIGHEST_OMEGA, highest));
        }
        int before = after - 1;
        double share = (omega - fits.frequency(before, x)) / (fits.frequency(after, x) - fits.frequency(before, x));
        return new Bracket(times[before] + share * (times[after] - times[before]), times[before], times[after]);
    }

    /**
     * The derivatives are further states. Every step is linear in the rates, so they are those of the steps themselves.
     */
    private Model model(boolean differentiated) {
        ModelBuilder m = Model.builder("frame dynamics");
        Vec parameters = scenarioValues(m, GIVEN);
        Vec start = start(m, parameters);
        Vec state = declareStates(m, "", start);
        Expr usesHalfSteps = m.scenario("start").equalTo(times[0]);
        Vec rates = rates(new FrameState(state), parameters.get(0), m.time(), usesHalfSteps);
        m.rate(state, rates);
        Vec normalised = new FrameState(state).normalised(parameters).values();
        Trigger correction = m.everySteps(1).set(state, normalised);
        m.log("omega", rates.get(FrameState.PHASE));
        if (differentiated) {
            Vec seeds = scenarioValues(m, SEEDS);
            Vec tangent = declareStates(m, TANGENT, derivative(start, parameters, seeds));
            Vec variables = state.concat(parameters);
            Vec direction = tangent.concat(seeds);
            m.rate(tangent, derivative(rates, variables, direction));
            correction.set(tangent, derivative(normalised, variables, direction));
        }
        return m.build();
    }

    /** The state at the node nearest to the reference time, to which one Euler step leads. */
    private Vec start(ModelBuilder m, Vec parameters) {
        Vec frame = scenarioValues(m, FRAME);
        Vec given = frame.concat(FrameState.turnedSpins(parameters, 1, frame.get(FrameState.PHASE)));
        // The reference time is worked out again as an expression, so that it has derivatives.
        Expr time = new Symbols()
                .with("omega", m.scenario("omega_ref"))
                .with("before", m.scenario("before"))
                .with("after", m.scenario("after"))
                .with(
                        "lower",
                        fitted(parameters, m.scenario("before"), constant(0)).get(0))
                .with(
                        "upper",
                        fitted(parameters, m.scenario("after"), constant(0)).get(0))
                .of("where(omega == 0, before, before + (omega - lower)/(upper - lower)*(after - before))");
        Vec rates = rates(new FrameState(given), parameters.get(0), time, constant(0));
        Vec atNode = given.plus(rates.times(m.scenario("start").minus(time)));
        return new FrameState(atNode).normalised(parameters).values();
    }

    private Vec rates(FrameState state, Expr q, Expr time, Expr usesHalfSteps) {
        Expr fitted = fitted(Vec.of(q).concat(state.coorbitalSpins()), time, usesHalfSteps);
        Vec3 halfAngularVelocity = FrameState.turned(new Vec3(fitted.get(1), fitted.get(2), constant(0)), state.phase())
                .times(0.5);
        Rotation quaternionRate = state.coprecessingFrame()
                .times(new Rotation(constant(0), halfAngularVelocity.x(), halfAngularVelocity.y(), constant(0)));
        Vec spinRates = FrameState.turnedSpins(Vec.generate(6, i -> fitted.get(3 + i)), 0, state.phase());
        return Quaternions.parts(quaternionRate).concat(Vec.of(fitted.get(0))).concat(spinRates);
    }

    /** The outputs of the {@link DynamicsFits}, from the mass ratio and both spins in the coorbital frame. */
    private Expr fitted(Vec point, Expr time, Expr usesHalfSteps) {
        return fits.apply(
                coordinates(point).concat(Vec.of(time, usesHalfSteps)).toList().toArray(Expr[]::new));
    }

    private static Vec scenarioValues(ModelBuilder m, List<String> names) {
        return Vec.of(names.stream().map(m::scenario).toList());
    }

    private static Vec declareStates(ModelBuilder m, String prefix, Vec start) {
        return Vec.generate(start.size(), i -> m.state(prefix + FrameState.NAMES.get(i), start.get(i)));
    }

    private static Vec derivative(Vec values, Vec variables, Vec direction) {
        return Vec.of(Derivatives.forward(values.toList(), variables.toList(), direction.toList()));
    }
}
