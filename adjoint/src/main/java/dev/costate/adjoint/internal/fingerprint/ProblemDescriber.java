package dev.costate.adjoint.internal.fingerprint;

import dev.costate.adjoint.internal.problem.CostTerms;
import dev.costate.adjoint.internal.problem.CostTerms.PointCost;
import dev.costate.adjoint.internal.problem.GradientMethod;
import dev.costate.autodiff.Expr;
import dev.costate.ode.Parameter;
import dev.costate.ode.Scenarios;
import dev.costate.ode.Simulation;
import dev.costate.ode.Solver;
import dev.costate.ode.internal.model.Cause;
import dev.costate.ode.internal.model.Definition;
import dev.costate.ode.internal.model.ParameterLayout;
import dev.costate.ode.internal.model.Rule;
import java.nio.charset.StandardCharsets;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import java.util.Set;

/**
 * Gathers a {@link ProblemDescription}. Nothing here looks into a graph. No real number goes into the digest either, because
 * even a setting may be the value of a formula in a model file, and round another way in a later release.
 */
final class ProblemDescriber {
    private final Simulation simulation;
    private final Definition model;
    private final StringBuilder structure = new StringBuilder();
    private final List<ApproximateValues> numbers = new ArrayList<>();

    /** The scalar expressions that are described by their values at the probe points. */
    private final List<Expr> expressions = new ArrayList<>();

    ProblemDescriber(Simulation simulation) {
        this.simulation = simulation;
        model = Definition.of(simulation.model());
    }

    ProblemDescription describe(CostTerms cost, GradientMethod method) {
        addStates();
        addParameters();
        for (Rule rule : model.rules()) {
            addRule(rule);
        }
        addCost(cost);
        addScenarios();
        addSolver();
        addFact("gradient " + method.name());
        numbers.addAll(new ProbePoints(simulation, expressions).evaluate());
        return new ProblemDescription(model.layout().size(), digest(structure.toString()), numbers);
    }

    private void addStates() {
        for (String state : model.stateNames()) {
            addFact("state " + state);
        }
        expressions.addAll(model.initialValues());
        expressions.addAll(model.rates());
    }

    private void addParameters() {
        for (String name : model.layout().names()) {
            ParameterLayout.Entry entry = model.layout().entry(name);
            addFact("parameter " + name + " " + entry.shape() + (entry.frozen() ? " frozen" : ""));
        }
        for (Parameter parameter : model.scalarParameters()) {
            addNumber(parameter.lower());
            addNumber(parameter.upper());
        }
    }

    private void addRule(Rule rule) {
        addCause(rule.cause());
        Expr stopCondition = rule.results().get(0);
        expressions.add(stopCondition);
        Set<Expr> targets = new HashSet<>(rule.targets());
        List<Expr> after = rule.map(model.states());
        for (int state = 0; state < after.size(); state++) {
            if (targets.contains(model.states().get(state))) {
                addFact("sets " + state);
                expressions.add(after.get(state));
            }
        }
    }

    private void addCause(Cause cause) {
        if (cause instanceof Cause.Crossing crossing) {
            addFact("crossing " + crossing.direction().name());
            expressions.addAll(crossing.guard());
        } else if (cause instanceof Cause.Periodic clock) {
            addFact("clock");
            addNumber(clock.period());
            addNumber(clock.offset());
        } else if (cause instanceof Cause.Listed listed) {
            addFact("times");
            addSeries(listed.times());
        } else if (cause instanceof Cause.Steps steps) {
            addFact("steps " + steps.count());
        }
    }

    private void addCost(CostTerms cost) {
        expressions.addAll(List.of(cost.running(), cost.terminal(), cost.regulariser()));
        for (PointCost pointCost : cost.pointCosts()) {
            addFact("point cost");
            for (int rule = 0; rule < model.rules().size(); rule++) {
                if (model.rules().get(rule).name().equals(pointCost.event())) {
                    addFact("at rule " + rule);
                }
            }
            addSeries(pointCost.times());
            expressions.add(pointCost.value());
        }
    }

    private void addScenarios() {
        Scenarios scenarios = simulation.scenarios();
        List<Double> starts = new ArrayList<>();
        List<Double> stops = new ArrayList<>();
        for (int run = 0; run < scenarios.size(); run++) {
            starts.add(simulation.span().start(scenarios, run));
            stops.add(simulation.span().stop(scenarios, run));
        }
        addSeries(starts);
        addSeries(stops);
        for (String name : model.scenarioNames()) {
            List<Double> values = new ArrayList<>();
            for (int run = 0; run < scenarios.size(); run++) {
                values.add(scenarios.value(run, name));
            }
            addFact("scenario value " + name);
            addSeries(values);
        }
    }

    private void addSolver() {
        Solver solver = simulation.solver();
        addFact("solver " + solver.method().name());
        addNumber(solver.rtol());
        addNumber(solver.atol());
        addNumber(solver.fixedStep());
        addNumber(solver.initialStep());
        addNumber(solver.maxStep());
        for (String state : model.stateNames()) {
            addNumber(solver.rtol(state));
            addNumber(solver.atol(state));
        }
    }

    /** The length keeps apart facts whose texts would run together alike. */
    private void addFact(String fact) {
        structure.append(fact.length()).append(':').append(fact);
    }

    private void addNumber(double value) {
        addSeries(List.of(value));
    }

    /**
     * Describes any number of values by one sum, whose random weights make their order count. Values that are not finite,
     * such as a missing bound, are exact and go into the digest.
     */
    private void addSeries(List<Double> values) {
        addFact("series of " + values.size());
        var random = new Random(1);
        double sum = 0;
        double size = 0;
        for (int i = 0; i < values.size(); i++) {
            double value = values.get(i);
            double weight = 0.5 + random.nextDouble() / 2;
            if (Double.isFinite(value)) {
                sum += weight * value;
                size += weight * Math.abs(value);
            } else {
                addFact(value + " at " + i);
            }
        }
        numbers.add(new ApproximateValues(new double[] {sum}, ApproximateValues.RELATIVE_TOLERANCE * size));
    }

    static String digest(String text) {
        try {
            byte[] hash = MessageDigest.getInstance("SHA-256").digest(text.getBytes(StandardCharsets.UTF_8));
            return HexFormat.of().formatHex(hash);
        } catch (NoSuchAlgorithmException impossible) {
            throw new AssertionError("every Java has SHA-256", impossible);
        }
    }
}
