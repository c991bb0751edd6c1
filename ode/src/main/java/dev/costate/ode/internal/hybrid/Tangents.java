package dev.costate.ode.internal.hybrid;

import static dev.costate.autodiff.Functions.constant;
import static dev.costate.autodiff.Functions.variable;

import dev.costate.autodiff.Derivatives;
import dev.costate.autodiff.Expr;
import dev.costate.autodiff.internal.Node;
import dev.costate.autodiff.internal.Nodes;
import dev.costate.ode.internal.model.Cause;
import dev.costate.ode.internal.model.Definition;
import dev.costate.ode.internal.model.Named;
import dev.costate.ode.internal.model.Rule;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A system together with its forward sensitivities, which are rows under error control like any other.
 *
 * <p>The time of a crossing moves with a perturbation, by a shift. On entering the crossing the tangents take on that
 * motion, the rules then map them, and on leaving they drop it again. Together that is the saltation matrix, for any
 * cascade of events and switches. The result is a system again, so its adjoint gives second derivatives.
 */
public final class Tangents {
    /** One direction: the tangents of parameters and scenario values, and of states for their initial values. The rest are zero. */
    public record Perturbation(String name, Map<Expr, Expr> tangents) {}

    public final SmoothSystem system;

    private final SmoothSystem base;
    private final List<Perturbation> perturbations;
    /** By perturbation, the tangent of each row that is no mode. */
    private final List<Map<Expr, Expr>> rowTangents = new ArrayList<>();

    private final List<Expr> shifts = new ArrayList<>();

    /** The perturbations may read further shared variables, which follow those of the system. */
    public Tangents(SmoothSystem base, List<Perturbation> perturbations, List<Expr> furtherShared) {
        this.base = base;
        this.perturbations = perturbations;
        for (Perturbation perturbation : perturbations) {
            Map<Expr, Expr> tangents = new LinkedHashMap<>();
            movingRows(0, base.rows.size())
                    .forEach(row -> tangents.put(
                            row.variable(), variable(name(row.variable().toString(), perturbation.name()))));
            rowTangents.add(tangents);
            shifts.add(base.hasCrossings() ? variable("shift") : constant(0));
        }
        int states = base.states.size();
        List<Row> rows = new ArrayList<>(base.rows.subList(0, states));
        rows.addAll(tangentRows(0, states));
        int shiftRows = base.hasCrossings() ? shifts.size() : 0;
        shifts.subList(0, shiftRows)
                .forEach(shift ->
                        rows.add(new Row(shift, constant(0), constant(0), "the sensitivity of a crossing's time")));
        int kept = rows.size();
        rows.addAll(base.rows.subList(states, base.rows.size()));
        rows.addAll(tangentRows(states, base.rows.size()));
        List<Rule> jumps = new ArrayList<>(base.rules.stream().map(this::extend).toList());
        jumps.add(leaving());
        base.watches.forEach(watch -> jumps.add(watch.isTime() ? Rule.NOTHING : entering(watch.argument())));
        system = new SmoothSystem(
                base.model,
                Stream.concat(base.shared.stream(), furtherShared.stream()).toList(),
                rows,
                rows.size() - kept,
                base.watches,
                jumps,
                new SmoothSystem.Outputs(signals(), kept, shiftRows));
    }

    /** The model with a perturbation for each named parameter, scenario value or initial state, whose size is a further shared value. */
    public static SmoothSystem ofInputs(Definition model, List<String> inputs) {
        Map<String, Expr> scope = model.scope().toMap();
        List<Expr> sizes = inputs.stream().map(input -> variable("size")).toList();
        List<Perturbation> perturbations = IntStream.range(0, inputs.size())
                .mapToObj(i -> new Perturbation(
                        inputs.get(i), Map.of(Objects.requireNonNull(scope.get(inputs.get(i))), sizes.get(i))))
                .toList();
        return new Tangents(SmoothSystem.of(model), perturbations, sizes).system;
    }

    /** What a run calls the derivative of a state or signal. */
    public static String name(String output, String perturbation) {
        return "d(" + output + ")/d(" + perturbation + ")";
    }

    /** The derivatives of expressions of the base system. Within a crossing they include the motion of its time. */
    public List<Expr> of(List<Expr> expressions, int perturbation) {
        return derive(expressions, perturbation, shifts.get(perturbation));
    }

    private List<Expr> derive(List<Expr> expressions, int perturbation, Expr shift) {
        Map<Expr, Expr> seeds =
                new LinkedHashMap<>(perturbations.get(perturbation).tangents());
        seeds.putAll(rowTangents.get(perturbation));
        seeds.put(base.model.time(), shift);
        return Derivatives.forward(expressions, List.copyOf(seeds.keySet()), List.copyOf(seeds.values()));
    }

    private List<Row> movingRows(int from, int to) {
        return IntStream.range(from, to)
                .filter(row -> !base.isMode(row))
                .mapToObj(base.rows::get)
                .toList();
    }

    private Expr tangent(Expr variable, int perturbation) {
        return Objects.requireNonNull(rowTangents.get(perturbation).get(variable));
    }

    private List<Row> tangentRows(int from, int to) {
        List<Row> sources = movingRows(from, to);
        List<Row> rows = new ArrayList<>();
        for (int p = 0; p < perturbations.size(); p++) {
            List<Expr> initials = derive(sources.stream().map(Row::initial).toList(), p, constant(0));
            List<Expr> rates = derive(sources.stream().map(Row::rate).toList(), p, constant(0));
            for (int i = 0; i < sources.size(); i++) {
                Row source = sources.get(i);
                Expr own = perturbations.get(p).tangents().getOrDefault(source.variable(), constant(0));
                rows.add(new Row(
                        tangent(source.variable(), p),
                        initials.get(i).plus(own),
                        rates.get(i),
                        "the sensitivity of " + source.description() + " to "
                                + perturbations.get(p).name()));
            }
        }
        return rows;
    }

    private Named signals() {
        Map<String, Expr> signals = base.outputs.signals().toMap();
        Map<String, Expr> outputs = new Named(base.model.stateNames(), base.model.states()).toMap();
        outputs.putAll(signals);
        for (int p = 0; p < perturbations.size(); p++) {
            Iterator<Expr> derivatives = of(List.copyOf(outputs.values()), p).iterator();
            for (String output : outputs.keySet()) {
                signals.put(name(output, perturbations.get(p).name()), derivatives.next());
            }
        }
        return new Named(signals);
    }

    private Rule extend(Rule rule) {
        Map<Expr, Expr> changes = new LinkedHashMap<>();
        for (int p = 0; p < perturbations.size(); p++) {
            List<Expr> values = of(rule.values(), p);
            for (int i = 0; i < values.size(); i++) {
                changes.put(tangent(rule.targets().get(i), p), values.get(i));
            }
        }
        if (!rule.hasEffect() && rule.cause() instanceof Cause.Crossing) {
            // An event that is only noted would not be entered, and its time would have no derivative.
            changes.put(shifts.get(0), shifts.get(0));
        }
        return rule.with(changes);
    }

    private Rule entering(Expr argument) {
        Expr slope = base.alongSolution(List.of(argument), base.rates).get(0);
        Map<Expr, Expr> changes = new LinkedHashMap<>();
        for (int p = 0; p < perturbations.size(); p++) {
            Expr shift = Nodes.maskedMul(
                    derive(List.of(argument), p, constant(0)).get(0),
                    constant(-1).over(slope));
            changes.put(shifts.get(p), shift);
            carry(changes, p, shift);
        }
        return Rule.NOTHING.with(changes);
    }

    private Rule leaving() {
        Map<Expr, Expr> changes = new LinkedHashMap<>();
        for (int p = 0; p < perturbations.size() && base.hasCrossings(); p++) {
            changes.put(shifts.get(p), constant(0));
            carry(changes, p, shifts.get(p).negate());
        }
        return Rule.NOTHING.with(changes);
    }

    private void carry(Map<Expr, Expr> changes, int perturbation, Expr duration) {
        for (Row row : base.rows) {
            if (!Node.of(row.rate()).is(0)) {
                Expr tangent = tangent(row.variable(), perturbation);
                changes.put(tangent, tangent.plus(row.rate().times(duration)));
            }
        }
    }
}
