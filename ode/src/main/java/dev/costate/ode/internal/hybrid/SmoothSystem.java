package dev.costate.ode.internal.hybrid;

import static dev.costate.autodiff.Functions.constant;

import dev.costate.autodiff.Derivatives;
import dev.costate.autodiff.Expr;
import dev.costate.autodiff.internal.Graph;
import dev.costate.autodiff.internal.Node;
import dev.costate.autodiff.internal.kernel.KernelBuilder;
import dev.costate.autodiff.internal.kernel.Lanes;
import dev.costate.ode.internal.model.Cause;
import dev.costate.ode.internal.model.Definition;
import dev.costate.ode.internal.model.Named;
import dev.costate.ode.internal.model.Rule;
import dev.costate.ode.internal.step.Equations;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * What is really solved for a model: equations that are smooth between instants, the watches that find those instants,
 * and the jumps that happen at them. The rows are the model's states, the modes of its switches, any tangents of the
 * states, and last the integrals, on which nothing depends.
 */
public final class SmoothSystem {
    public final Definition model;
    /** The parameters, and then any other values that all runs share. */
    public final List<Expr> shared;
    /** The variable of each row. */
    public final List<Expr> variables;
    /** Those of them that are no integrals. */
    public final List<Expr> states;

    public final List<Expr> rates;
    /** The rules; then what happens on leaving a crossing; then, for each watch, on entering one. */
    public final List<Rule> jumps;

    public final Outputs outputs;

    final List<Row> rows;
    public final List<Rule> rules;
    /** The switches, and then the events. */
    public final List<Watch> watches;

    /**
     * What a run offers by name.
     *
     * @param keptRows how many of the first rows are saved, which is all that the signals read
     * @param shifts how many of the last of those rows tell how the time of an open crossing moves
     */
    public record Outputs(Named signals, int keptRows, int shifts) {}

    SmoothSystem(
            Definition model,
            List<Expr> shared,
            List<Row> rows,
            int integrals,
            List<Watch> watches,
            List<Rule> jumps,
            Outputs outputs) {
        this.model = model;
        this.shared = shared;
        this.rows = rows;
        this.watches = watches;
        this.jumps = jumps;
        this.outputs = outputs;
        variables = rows.stream().map(Row::variable).toList();
        states = variables.subList(0, rows.size() - integrals);
        rates = rows.stream().map(Row::rate).toList();
        rules = jumps.subList(0, jumps.size() - watches.size() - 1);
    }

    public static SmoothSystem of(Definition model) {
        return of(model, List.of(), model.rules(), false);
    }

    /** The model with integrals, and with rules in place of its own. These may add to the integrals. */
    public static SmoothSystem of(Definition model, List<Row> integrals, List<Rule> rules, boolean locatesKinks) {
        List<Expr> live = new ArrayList<>(model.rates());
        integrals.forEach(integral -> live.add(integral.rate()));
        for (Rule rule : rules) {
            if (rule.cause() instanceof Cause.Crossing crossing) {
                live.addAll(crossing.guard());
            }
        }
        var freezer = new Freezer(model, locatesKinks);
        Iterator<Expr> smooth = freezer.freeze(live).iterator();
        List<Row> rows = new ArrayList<>();
        for (int i = 0; i < model.states().size(); i++) {
            rows.add(new Row(
                    model.states().get(i),
                    model.initials().get(i),
                    smooth.next(),
                    "'" + model.stateNames().get(i) + "'"));
        }
        freezer.modes.forEach(mode -> rows.add(new Row(mode, constant(0), constant(0), "a switch")));
        integrals.forEach(row -> rows.add(new Row(row.variable(), row.initial(), smooth.next(), row.description())));
        List<Watch> watches = new ArrayList<>(freezer.watches);
        for (int rule = 0; rule < rules.size(); rule++) {
            if (rules.get(rule).cause() instanceof Cause.Crossing) {
                watches.add(new Watch(smooth.next(), Partition.SIGNS, -1, rule, false));
            }
        }
        List<Rule> jumps = new ArrayList<>(rules);
        jumps.addAll(Collections.nCopies(1 + watches.size(), Rule.NOTHING));
        var outputs = new Outputs(
                new Named(model.signalNames(), model.signals()), model.states().size(), 0);
        return new SmoothSystem(model, model.layout().variables(), rows, integrals.size(), watches, jumps, outputs);
    }

    /** Whether anything can happen at an instant. */
    public boolean isHybrid() {
        return jumps.size() > 1;
    }

    /** Whether an instant can fall within a step. */
    public boolean hasCrossings() {
        return watches.stream().anyMatch(watch -> !watch.isTime());
    }

    public List<Expr> initials() {
        return rows.stream().map(Row::initial).toList();
    }

    public boolean isMode(int row) {
        int watch = row - model.states().size();
        return watch >= 0 && watch < watches.size() && !watches.get(watch).isEvent();
    }

    /** The index among the {@link #jumps} of leaving a crossing. Entering those of the watches follows it. */
    public int leaving() {
        return rules.size();
    }

    public Expr argument(int watch) {
        return watches.get(watch).argument();
    }

    /** How fast expressions change along a solution whose rows move at these velocities. */
    public List<Expr> alongSolution(List<Expr> expressions, List<Expr> velocities) {
        return Derivatives.forward(
                expressions,
                Stream.concat(variables.stream(), Stream.of(model.time())).toList(),
                Stream.concat(velocities.stream(), Stream.of(constant(1))).toList());
    }

    public Equations equations(List<Expr> byproducts) {
        return new Equations(
                shared,
                model.scenarioValues(),
                List.of(),
                model.time(),
                states,
                rates,
                byproducts,
                this::describeRow,
                model::describe);
    }

    /** A kernel whose first three ports are the shared values, the scenario values and the time. */
    public KernelBuilder kernel(Lanes lanes) {
        return new KernelBuilder(lanes)
                .shared(shared)
                .fixed(model.scenarioValues())
                .input(model.time());
    }

    public String describeRow(int row) {
        return rows.get(row).description();
    }

    public String describeWatch(int index) {
        Watch watch = watches.get(index);
        if (watch.isEvent()) {
            return rules.get(watch.rule()).description();
        }
        Set<Node> affected = Graph.dependents(Graph.order(rates), List.of(states.get(watch.modeRow())));
        return "the switch on " + watch.argument()
                + IntStream.range(0, rates.size())
                        .filter(row -> affected.contains(Node.of(rates.get(row))))
                        .mapToObj(row -> " in the rate of " + describeRow(row))
                        .findFirst()
                        .orElse("");
    }
}
