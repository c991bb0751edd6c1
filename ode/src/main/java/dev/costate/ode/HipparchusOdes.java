package dev.costate.ode;

import dev.costate.autodiff.Evaluator;
import dev.costate.autodiff.Expr;
import dev.costate.autodiff.Operation;
import dev.costate.autodiff.Traced;
import dev.costate.autodiff.Vec;
import dev.costate.ode.internal.model.Definition;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.BiFunction;
import org.hipparchus.ode.FieldOrdinaryDifferentialEquation;
import org.hipparchus.ode.ODEState;
import org.hipparchus.ode.OrdinaryDifferentialEquation;

/** Models to and from Hipparchus's differential equations. A model made here has the states {@code y[0]}, {@code y[1]} and so on. */
public final class HipparchusOdes {
    private HipparchusOdes() {}

    /** Traces field code once, so that the model is compiled and differentiable like any other. */
    public static Model traced(String name, FieldOrdinaryDifferentialEquation<Traced> equation, double... initial) {
        return model(
                name,
                equation.getDimension(),
                initial,
                (time, state) -> Traced.toVec(equation.computeDerivatives(new Traced(time), Traced.all(state))));
    }

    /** Calls plain code at each stage, from one thread at a time. Such a model has no gradients and cannot use a stiff solver, and the equation's {@code init} is not called. */
    public static Model called(String name, OrdinaryDifferentialEquation equation, double... initial) {
        return model(name, equation.getDimension(), initial, (time, state) -> {
            Expr rates = new PlainRates(equation)
                    .apply(Vec.of(time).concat(state).toList().toArray(Expr[]::new));
            return Vec.generate(state.size(), rates::get);
        });
    }

    /** The rates of a model that needs no scenario values. */
    public static OrdinaryDifferentialEquation equation(Model model, Parameters parameters) {
        return equation(model, parameters, Scenarios.single(), 0);
    }

    /** The rates in one scenario, in the order of {@link Model#stateNames}. It is not safe to share between threads. */
    public static OrdinaryDifferentialEquation equation(
            Model model, Parameters parameters, Scenarios scenarios, int run) {
        Definition definition = Definition.of(model);
        if (!definition.rules().isEmpty()) {
            throw new ModelException(definition.rules().get(0).description()
                    + " cannot be part of a Hipparchus equation, which has only rates");
        }
        BiFunction<Double, double[], double[]> rates =
                function(definition, definition.rates(), parameters, scenarios, run);
        return new OrdinaryDifferentialEquation() {
            @Override
            public int getDimension() {
                return definition.states().size();
            }

            @Override
            public double[] computeDerivatives(double time, double[] state) {
                return rates.apply(time, state);
            }
        };
    }

    /** Where the model starts in one scenario. */
    public static ODEState initialState(Model model, Parameters parameters, Scenarios scenarios, int run, double time) {
        Definition definition = Definition.of(model);
        return new ODEState(
                time,
                function(definition, definition.initialValues(), parameters, scenarios, run)
                        .apply(time, new double[definition.states().size()]));
    }

    /** The outputs as a function of the time and the states. */
    private static BiFunction<Double, double[], double[]> function(
            Definition model, List<Expr> outputs, Parameters parameters, Scenarios scenarios, int run) {
        List<Expr> variables = new ArrayList<>(List.of(model.time()));
        variables.addAll(model.states());
        int firstScenarioValue = variables.size();
        variables.addAll(model.scenarioValues());
        int firstParameter = variables.size();
        variables.addAll(model.parameterVariables());
        Evaluator evaluator = Evaluator.of(variables, outputs);

        double[] arguments = new double[firstParameter + model.layout().size()];
        for (int i = 0; i < model.scenarioNames().size(); i++) {
            arguments[firstScenarioValue + i] =
                    scenarios.value(run, model.scenarioNames().get(i));
        }
        double[] values = model.layout().valuesOf(parameters);
        System.arraycopy(values, 0, arguments, firstParameter, values.length);
        return (time, state) -> {
            arguments[0] = time;
            System.arraycopy(state, 0, arguments, 1, model.states().size());
            return evaluator.apply(arguments);
        };
    }

    private static Model model(String name, int dimension, double[] initial, BiFunction<Expr, Vec, Vec> rates) {
        if (initial.length != dimension) {
            throw new ModelException(
                    "the equation has " + dimension + " states, but " + initial.length + " initial values are given");
        }
        ModelBuilder builder = Model.builder(name);
        Vec state = builder.state("y", Vec.constants(initial));
        builder.rate(state, rates.apply(builder.time(), state));
        return builder.build();
    }

    private record PlainRates(OrdinaryDifferentialEquation equation) implements Operation {
        @Override
        public int outputs() {
            return equation.getDimension();
        }

        @Override
        public synchronized void evaluate(double[][] inputs, double[][] outputs, int count) {
            for (int member = 0; member < count; member++) {
                double[] input = inputs[member];
                System.arraycopy(
                        equation.computeDerivatives(input[0], Arrays.copyOfRange(input, 1, input.length)),
                        0,
                        outputs[member],
                        0,
                        outputs());
            }
        }

        @Override
        public Expr pullback(Expr input, Expr output, Expr cotangent) {
            throw new ModelException(
                    "a plain Hipparchus equation has no derivatives; write it for a field, and use HipparchusOdes.traced");
        }
    }
}
