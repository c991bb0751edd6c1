package dev.costate.adjoint.internal.fingerprint;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.KernelMode;
import dev.costate.autodiff.internal.kernel.Bindings;
import dev.costate.autodiff.internal.kernel.Call;
import dev.costate.autodiff.internal.kernel.KernelBuilder;
import dev.costate.autodiff.internal.kernel.program.Lanes;
import dev.costate.ode.Parameter;
import dev.costate.ode.Scenarios;
import dev.costate.ode.Simulation;
import dev.costate.ode.internal.model.Definition;
import dev.costate.ode.internal.step.Ports;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;

/**
 * Evaluates a model's expressions at pseudo-random points, and estimates how much of each value is rounding.
 *
 * <p>The points depend only on the model's shape, its bounds and the span. They do not depend on the parameters' values, which a
 * training may change. They come from {@link Random}, whose sequence is laid down by its specification.
 */
final class ProbePoints {
    /**
     * The sizes of the states and scenario values in each group of points. The first group is positive, and so suits roots and
     * logarithms. The others have both signs, and reach the limits and thresholds of models in larger units.
     */
    private static final double[] SCALES = {1, 3, 100, 1e5};

    private static final int POINTS_IN_A_GROUP = 6;

    /** Moving a point by this share changes how every operation rounds, but hardly the exact value. */
    private static final double NUDGE = 1e-13;

    private static final int NUDGES = 3;

    /** Another way to write a formula may be this many times as noisy as the nudges showed. */
    private static final double NOISE_MARGIN = 16;

    private final Simulation simulation;
    private final List<Parameter> scalarParameters;
    private final int inputCount;
    private final int outputCount;
    private final Random random = new Random(1);

    /** The time, the scalar parameters, the states and the scenario values. */
    private final double[] inputs;

    private final double[] outputs;
    private final Call call;

    /** The expressions are scalars. */
    ProbePoints(Simulation simulation, List<Expr> expressions) {
        this.simulation = simulation;
        Definition model = Definition.of(simulation.model());
        scalarParameters = model.scalarParameters();
        List<Expr> parameters = model.layout().variables();
        List<Expr> layers = parameters.subList(scalarParameters.size(), parameters.size());
        List<Expr> variables = new ArrayList<>(List.of(model.time()));
        variables.addAll(parameters.subList(0, scalarParameters.size()));
        variables.addAll(model.states());
        variables.addAll(model.scenarioValues());

        inputCount = variables.size();
        outputCount = expressions.size();
        inputs = Lanes.ONE.allocate(inputCount);
        outputs = Lanes.ONE.allocate(outputCount);
        call = new KernelBuilder(Lanes.ONE)
                .shared(Ports.SHARED, layers)
                .input(Ports.STATE, variables)
                .output(Ports.RESULTS, StandInOperation.replaceOutsideOperations(expressions))
                .compile(KernelMode.SCALAR)
                .bind(Bindings.of(Ports.SHARED, drawWeights(layers))
                        .with(Ports.STATE, inputs)
                        .with(Ports.RESULTS, outputs));
        call.prepare(Lanes.first(1));
    }

    /** For each group of points in turn, the values of each expression. */
    List<ApproximateValues> evaluate() {
        List<ApproximateValues> all = new ArrayList<>();
        // A tolerance never shrinks from one group to the next. Far out, a function may have decayed to where one way
        // of writing it gives 1e-30 and another gives 0.
        double[] tolerances = new double[outputCount];
        for (int group = 0; group < SCALES.length; group++) {
            double[][] values = new double[outputCount][POINTS_IN_A_GROUP];
            for (int index = 0; index < POINTS_IN_A_GROUP; index++) {
                double[] point = drawPoint(SCALES[group], group > 0);
                double[] atPoint = valuesAt(point);
                widenTolerances(tolerances, point, atPoint);
                for (int output = 0; output < outputCount; output++) {
                    values[output][index] = atPoint[output];
                }
            }
            for (int output = 0; output < outputCount; output++) {
                all.add(new ApproximateValues(values[output], tolerances[output]));
            }
        }
        return all;
    }

    /** Cancellation leaves a value with more rounding than its size suggests, which shows as noise when the point is nudged. */
    private void widenTolerances(double[] tolerances, double[] point, double[] atPoint) {
        for (int nudge = 0; nudge < NUDGES; nudge++) {
            double[] nearby = valuesAt(nudged(point));
            for (int output = 0; output < outputCount; output++) {
                double noise = Math.abs(nearby[output] - atPoint[output]);
                double tolerance =
                        ApproximateValues.RELATIVE_TOLERANCE * Math.abs(atPoint[output]) + NOISE_MARGIN * noise;
                if (Double.isFinite(tolerance)) {
                    tolerances[output] = Math.max(tolerances[output], tolerance);
                }
            }
        }
    }

    private double[] valuesAt(double[] point) {
        System.arraycopy(point, 0, inputs, Lanes.ORIGIN, inputCount);
        call.run(Lanes.first(1));
        return Arrays.copyOfRange(outputs, Lanes.ORIGIN, Lanes.ORIGIN + outputCount);
    }

    /** The weights of a square layer are within 1 / sqrt(inputs), so that its units are not saturated. */
    private double[] drawWeights(List<Expr> layers) {
        double[] weights = new double[Lanes.rows(layers)];
        int next = 0;
        for (Expr layer : layers) {
            double limit = 1 / Math.sqrt(Math.sqrt(layer.width()));
            for (int i = 0; i < layer.width(); i++) {
                weights[next++] = uniform(-limit, limit);
            }
        }
        return weights;
    }

    private double[] drawPoint(double scale, boolean signed) {
        double[] point = new double[inputCount];
        Scenarios scenarios = simulation.scenarios();
        int run = random.nextInt(scenarios.size());
        point[0] = uniform(
                simulation.span().start(scenarios, run), simulation.span().stop(scenarios, run));
        int next = 1;
        for (Parameter parameter : scalarParameters) {
            point[next++] = drawParameter(parameter);
        }
        while (next < inputCount) {
            boolean negative = signed && random.nextBoolean();
            point[next++] = (negative ? -scale : scale) * uniform(0.1, 1);
        }
        return point;
    }

    /** A value within the parameter's bounds. */
    private double drawParameter(Parameter parameter) {
        double share = uniform(0.1, 1);
        boolean hasLower = Double.isFinite(parameter.lower());
        boolean hasUpper = Double.isFinite(parameter.upper());
        if (hasLower && hasUpper) {
            return (1 - share) * parameter.lower() + share * parameter.upper();
        }
        if (hasLower) {
            return Math.max(0, parameter.lower()) + share;
        }
        return hasUpper ? parameter.upper() - share : share;
    }

    private double[] nudged(double[] point) {
        double[] nudged = new double[point.length];
        for (int i = 0; i < point.length; i++) {
            nudged[i] = point[i] * (1 + uniform(-NUDGE, NUDGE));
        }
        return nudged;
    }

    private double uniform(double from, double to) {
        return from + (to - from) * random.nextDouble();
    }
}
