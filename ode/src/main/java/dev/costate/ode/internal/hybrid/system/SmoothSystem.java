package dev.costate.ode.internal.hybrid.system;

import static dev.costate.autodiff.Functions.constant;

import dev.costate.autodiff.Derivatives;
import dev.costate.autodiff.Expr;
import dev.costate.autodiff.internal.ExprNode;
import dev.costate.autodiff.internal.Graph;
import dev.costate.autodiff.internal.kernel.KernelBuilder;
import dev.costate.autodiff.internal.kernel.program.Lanes;
import dev.costate.ode.Solver;
import dev.costate.ode.internal.model.Cause;
import dev.costate.ode.internal.model.Definition;
import dev.costate.ode.internal.model.NamedExpressions;
import dev.costate.ode.internal.model.Rule;
import dev.costate.ode.internal.model.StateKind;
import dev.costate.ode.internal.step.Equations;
import dev.costate.ode.internal.step.Ports;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/**
 * What is really solved for a model: equations that are smooth between instants, the root functions that find those
 * instants, and the jumps that happen at them. The rows are the model's states, the modes of its switches, any tangents
 * of the states, and last the integrals, on which nothing depends.
 */
public final class SmoothSystem {
    public final Definition model;
    /** The parameters, and then any other values that all runs share. */
    public final List<Expr> shared;
    /** The variable of each row. */
    public final List<Expr> variables;
    /** The variables of the rows that are no integrals. */
    public final List<Expr> states;

    public final List<Expr> rates;
    /**
     * All that can happen at an instant: the rules, then {@link #leaving}, then {@link #entering} for each root
     * function.
     */
    public final List<Rule> jumps;

    public final Outputs outputs;

    final List<SystemRow> rows;

    /** The events, clocks and callbacks, which are the first of the {@link #jumps}. */
    public final List<Rule> rules;

    /** The switches and kinks, the exits of sliding motions, and then the events. */
    public final List<RootFunction> rootFunctions;

    public final List<SlidingSurface> surfaces;

    /** The switches whose timing no derivative takes in, because they are within noevent. */
    final List<Expr> steppedOver;

    final LocationPolicy policy;

    /**
     * What a run offers by name.
     *
     * @param keptRows how many of the first rows are saved, which is all that the signals read
     * @param shifts how many of the last of those rows tell how the time of an open crossing moves
     */
    public record Outputs(NamedExpressions signals, int keptRows, int shifts) {}

    /** The discontinuities that a system locates, and the ones that it steps over. */
    record Discontinuities(
            List<RootFunction> rootFunctions,
            List<SlidingSurface> surfaces,
            List<Expr> steppedOver,
            LocationPolicy policy) {}

    SmoothSystem(
            Definition model,
            List<Expr> shared,
            List<SystemRow> rows,
            int integrals,
            Discontinuities discontinuities,
            List<Rule> jumps,
            Outputs outputs) {
        this.model = model;
        this.shared = shared;
        this.rows = rows;
        rootFunctions = discontinuities.rootFunctions();
        surfaces = discontinuities.surfaces();
        steppedOver = discontinuities.steppedOver();
        policy = discontinuities.policy();
        this.jumps = jumps;
        this.outputs = outputs;
        variables = rows.stream().map(SystemRow::variable).toList();
        states = variables.subList(0, rows.size() - integrals);
        rates = rows.stream().map(SystemRow::rate).toList();
        rules = jumps.subList(0, jumps.size() - rootFunctions.size() - 1);
    }

    public static SmoothSystem of(Definition model, Solver solver) {
        return of(model, List.of(), model.rules(), LocationPolicy.of(solver));
    }

    /** The model with integrals, and with rules in place of its own. These may add to the integrals. */
    public static SmoothSystem of(
            Definition model, List<SystemRow> integrals, List<Rule> rules, LocationPolicy policy) {
        List<Expr> rates = new ArrayList<>(model.rates());
        integrals.forEach(integral -> rates.add(integral.rate()));
        List<Expr> guards = new ArrayList<>();
        for (Rule rule : rules) {
            if (rule.cause() instanceof Cause.Crossing crossing) {
                guards.addAll(crossing.guard());
            }
        }
        var locked = new LockedEquations(model, rates, guards, policy);

        List<SystemRow> rows = rows(model, locked, integrals);
        List<RootFunction> all = new ArrayList<>(locked.functions);
        Iterator<Expr> lockedGuards = locked.guards.iterator();
        for (int rule = 0; rule < rules.size(); rule++) {
            if (rules.get(rule).cause() instanceof Cause.Crossing crossing) {
                all.add(RootFunction.ofEvent(
                        lockedGuards.next(), crossing.guard().get(0), rule));
            }
        }
        var discontinuities = new Discontinuities(all, locked.surfaces, locked.steppedOver, policy);

        // Without tangents, leaving and entering a crossing change no row.
        List<Rule> jumps = new ArrayList<>(rules);
        jumps.addAll(Collections.nCopies(1 + all.size(), Rule.NOTHING));
        var outputs = new Outputs(
                new NamedExpressions(model.signalNames(), model.signals()),
                model.states().size(),
                0);
        return new SmoothSystem(
                model, model.layout().variables(), rows, integrals.size(), discontinuities, jumps, outputs);
    }

    private static List<SystemRow> rows(Definition model, LockedEquations locked, List<SystemRow> integrals) {
        Iterator<Expr> rates = locked.rates.iterator();
        List<SystemRow> rows = new ArrayList<>();
        for (int i = 0; i < model.states().size(); i++) {
            String description = "'" + model.stateNames().get(i) + "'";
            rows.add(new SystemRow(
                    model.states().get(i), model.kind(i), model.initialValues().get(i), rates.next(), description));
        }
        for (Expr mode : locked.modes) {
            rows.add(SystemRow.discrete(mode, "a switch"));
        }
        for (SystemRow integral : integrals) {
            rows.add(SystemRow.derived(integral.variable(), integral.initial(), rates.next(), integral.description()));
        }
        return rows;
    }

    /** Whether anything can happen at an instant. */
    public boolean isHybrid() {
        return jumps.size() > 1;
    }

    /** Whether an instant can fall within a step. */
    public boolean hasCrossings() {
        return rootFunctions.stream().anyMatch(function -> !function.isTime());
    }

    public List<Expr> initials() {
        return rows.stream().map(SystemRow::initial).toList();
    }

    public boolean isContinuous(int row) {
        return rows.get(row).kind() == StateKind.CONTINUOUS;
    }

    /** Whether a row is a mode. The modes follow the states of the model, in the order of their root functions. */
    public boolean isMode(int row) {
        int function = row - model.states().size();
        return function >= 0
                && function < rootFunctions.size()
                && !rootFunctions.get(function).isEvent();
    }

    /** The index among the {@link #jumps} of leaving a crossing. */
    public int leaving() {
        return rules.size();
    }

    /** The index among the {@link #jumps} of entering a crossing that this root function times. */
    public int entering(int function) {
        return leaving() + 1 + function;
    }

    /** The variables that change within a step: the time, and the continuous states. */
    public List<Expr> moving() {
        List<Expr> moving = new ArrayList<>(List.of(model.time()));
        for (int row = 0; row < states.size(); row++) {
            if (isContinuous(row)) {
                moving.add(states.get(row));
            }
        }
        return moving;
    }

    /** The rule of the event that has this root function. */
    public Rule eventRule(int function) {
        return rules.get(rootFunctions.get(function).rule());
    }

    /** What sets off the event that has this root function. */
    public Cause.Crossing eventCause(int function) {
        return (Cause.Crossing) eventRule(function).cause();
    }

    /** The expression of one root function. */
    public Expr rootExpression(int function) {
        return rootFunctions.get(function).expression();
    }

    /** The expressions of all the root functions. */
    public List<Expr> rootExpressions() {
        return rootFunctions.stream().map(RootFunction::expression).toList();
    }

    /** How fast expressions change along a solution whose rows move at these velocities. */
    public List<Expr> alongSolution(List<Expr> expressions, List<Expr> velocities) {
        return Derivatives.forward(
                expressions,
                Stream.concat(variables.stream(), Stream.of(model.time())).toList(),
                Stream.concat(velocities.stream(), Stream.of(constant(1))).toList());
    }

    public Equations equations() {
        return new Equations(
                shared,
                model.scenarioValues(),
                List.of(),
                model.time(),
                states,
                rates,
                rows.stream().map(SystemRow::kind).toList(),
                List.of(),
                this::describeRow,
                model::describe,
                () -> steppedOver.stream().map(model::text).toList());
    }

    /** A kernel with the ports {@link Ports#SHARED}, {@link Ports#FIXED} and {@link Ports#TIME}. */
    public KernelBuilder kernel(Lanes lanes) {
        return new KernelBuilder(lanes)
                .shared(Ports.SHARED, shared)
                .fixed(Ports.FIXED, model.scenarioValues())
                .input(Ports.TIME, model.time());
    }

    public String describeRow(int row) {
        return rows.get(row).description();
    }

    /** What to call a root function in a message. A switch or kink is named with the first rate that it affects. */
    public String describeRootFunction(int index) {
        RootFunction function = rootFunctions.get(index);
        if (function.isEvent()) {
            return eventRule(index).description();
        }
        String description = (function.isKink() ? "the kink " : "the switch ") + model.text(function.source());
        Set<ExprNode> affected = Graph.dependents(Graph.order(rates), List.of(states.get(function.modeRow())));
        for (int row = 0; row < rates.size(); row++) {
            if (affected.contains(ExprNode.of(rates.get(row)))) {
                return description + " in the rate of " + describeRow(row);
            }
        }
        return description;
    }

    /** Says which switches' timing the derivatives leave out. One that only time and constants move has none. */
    public List<String> timingWarnings() {
        return steppedOver.stream()
                .filter(jump -> !Graph.variables(List.of(jump)).equals(List.of(ExprNode.of(model.time()))))
                .map(jump -> "the derivatives leave out the timing of the switch " + model.text(jump)
                        + ", because it is within noevent(...); without that, it is located and they are complete")
                .distinct()
                .toList();
    }
}
