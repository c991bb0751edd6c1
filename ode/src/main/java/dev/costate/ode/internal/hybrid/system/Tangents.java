package dev.costate.ode.internal.hybrid.system;

import static dev.costate.autodiff.Functions.constant;
import static dev.costate.autodiff.Functions.variable;

import dev.costate.autodiff.Derivatives;
import dev.costate.autodiff.Expr;
import dev.costate.autodiff.internal.ExprNode;
import dev.costate.autodiff.internal.Graph;
import dev.costate.autodiff.internal.Nodes;
import dev.costate.autodiff.internal.Roots;
import dev.costate.ode.Solver;
import dev.costate.ode.internal.model.Cause;
import dev.costate.ode.internal.model.Definition;
import dev.costate.ode.internal.model.NamedExpressions;
import dev.costate.ode.internal.model.Rule;
import dev.costate.ode.internal.model.StateKind;
import java.util.ArrayList;
import java.util.HashMap;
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
    /**
     * One direction: the tangents of parameters and scenario values, and of states for their initial values. The rest
     * are zero.
     */
    public record Perturbation(String name, Map<Expr, Expr> tangents) {}

    public final SmoothSystem system;

    private final SmoothSystem base;
    private final List<Perturbation> perturbations;
    /** By perturbation, the tangent of each row that is no mode. */
    private final List<Map<Expr, Expr>> rowTangents = new ArrayList<>();

    /** By perturbation, how the time of the open crossing moves. It is zero between crossings. */
    private final List<Expr> shifts = new ArrayList<>();

    /** The perturbations may read further shared variables, which follow those of the system. */
    public Tangents(SmoothSystem base, List<Perturbation> perturbations, List<Expr> furtherShared) {
        this.base = base;
        this.perturbations = perturbations;
        for (Perturbation perturbation : perturbations) {
            Map<Expr, Expr> tangents = new LinkedHashMap<>();
            for (SystemRow row : rowsWithTangents(0, base.rows.size())) {
                tangents.put(row.variable(), variable(name(row.variable().toString(), perturbation.name())));
            }
            rowTangents.add(tangents);
            shifts.add(base.hasCrossings() ? variable("shift") : constant(0));
        }

        int states = base.states.size();
        List<SystemRow> rows = new ArrayList<>(base.rows.subList(0, states));
        rows.addAll(tangentRows(0, states));
        int shiftRows = base.hasCrossings() ? shifts.size() : 0;
        for (Expr shift : shifts.subList(0, shiftRows)) {
            rows.add(SystemRow.discrete(shift, "the sensitivity of a crossing's time"));
        }
        int kept = rows.size();
        rows.addAll(base.rows.subList(states, base.rows.size()));
        rows.addAll(tangentRows(states, base.rows.size()));

        List<Rule> jumps = new ArrayList<>(base.rules.stream().map(this::extend).toList());
        jumps.add(leaving());
        for (RootFunction function : base.rootFunctions) {
            jumps.add(function.timed() ? entering(function.expression()) : Rule.NOTHING);
        }
        system = new SmoothSystem(
                base.model,
                Stream.concat(base.shared.stream(), furtherShared.stream()).toList(),
                rows,
                rows.size() - kept,
                new SmoothSystem.Discontinuities(base.rootFunctions, base.surfaces, base.steppedOver, base.policy),
                jumps,
                new SmoothSystem.Outputs(signals(), kept, shiftRows));
    }

    /**
     * The model with a perturbation for each named parameter, scenario value or initial state, whose size is a further
     * shared value.
     */
    public static SmoothSystem ofInputs(Definition model, Solver solver, List<String> inputs) {
        Map<String, Expr> scope = model.scope().toMap();
        List<Expr> sizes = inputs.stream().map(input -> variable("size")).toList();
        List<Perturbation> perturbations = new ArrayList<>();
        for (int i = 0; i < inputs.size(); i++) {
            Expr input = Objects.requireNonNull(scope.get(inputs.get(i)));
            perturbations.add(new Perturbation(inputs.get(i), Map.of(input, sizes.get(i))));
        }
        return new Tangents(SmoothSystem.of(model, solver), perturbations, sizes).system;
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

    /** The rows in a range, without the modes: a perturbation moves the time at which a mode changes, not its value. */
    private List<SystemRow> rowsWithTangents(int from, int to) {
        return IntStream.range(from, to)
                .filter(row -> !base.isMode(row))
                .mapToObj(base.rows::get)
                .toList();
    }

    private Expr tangent(Expr variable, int perturbation) {
        return Objects.requireNonNull(rowTangents.get(perturbation).get(variable));
    }

    private List<SystemRow> tangentRows(int from, int to) {
        List<SystemRow> sources = rowsWithTangents(from, to);
        List<Expr> sourceRates =
                flatWherePassingZero(sources.stream().map(SystemRow::rate).toList());
        List<SystemRow> rows = new ArrayList<>();
        for (int p = 0; p < perturbations.size(); p++) {
            List<Expr> initials =
                    derive(sources.stream().map(SystemRow::initial).toList(), p, constant(0));
            List<Expr> rates = derive(sourceRates, p, constant(0));
            for (int i = 0; i < sources.size(); i++) {
                SystemRow source = sources.get(i);
                Expr own = perturbations.get(p).tangents().getOrDefault(source.variable(), constant(0));
                rows.add(SystemRow.derived(
                        tangent(source.variable(), p),
                        initials.get(i).plus(own),
                        rates.get(i),
                        "the sensitivity of " + source.description() + " to "
                                + perturbations.get(p).name()));
            }
        }
        return rows;
    }

    /**
     * A radical has an infinite slope at zero. Where its argument only passes zero, that one instant adds nothing to a
     * tangent.
     */
    private List<Expr> flatWherePassingZero(List<Expr> rates) {
        if (base.policy.secondOrder()) {
            // It takes a velocity to tell passing from resting. The slope stays infinite, which fails the run by name.
            return rates;
        }
        List<ExprNode> roots = Graph.order(rates).stream().filter(Roots::isRoot).toList();
        List<Expr> slopes = base.alongSolution(
                roots.stream().<Expr>map(root -> root.operand(0)).toList(), base.rates);
        Map<ExprNode, Expr> passing = new HashMap<>();
        for (int i = 0; i < roots.size(); i++) {
            if (!ExprNode.of(slopes.get(i)).is(0)) {
                passing.put(roots.get(i), Roots.isAtSteepZero(roots.get(i)).and(slopes.get(i)));
            }
        }
        return List.copyOf(Graph.rewrite(rates, (node, operands) -> {
            Expr isPassing = passing.get(node);
            return isPassing == null ? node.with(operands) : Nodes.where(isPassing, constant(0), node.with(operands));
        }));
    }

    /** The signals of the base system, and the derivative of each state and signal for each perturbation. */
    private NamedExpressions signals() {
        Map<String, Expr> signals = base.outputs.signals().toMap();
        Map<String, Expr> outputs = new NamedExpressions(base.model.stateNames(), base.model.states()).toMap();
        outputs.putAll(signals);
        for (int p = 0; p < perturbations.size(); p++) {
            Iterator<Expr> derivatives = of(List.copyOf(outputs.values()), p).iterator();
            for (String output : outputs.keySet()) {
                signals.put(name(output, perturbations.get(p).name()), derivatives.next());
            }
        }
        return new NamedExpressions(signals);
    }

    /** A rule that also sets the tangents of its targets. */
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

    /**
     * The jump into a crossing. Its shift is the one that keeps the root function on its edge under the perturbation.
     */
    private Rule entering(Expr rootFunction) {
        Expr slope = base.alongSolution(List.of(rootFunction), base.rates).get(0);
        Map<Expr, Expr> changes = new LinkedHashMap<>();
        for (int p = 0; p < perturbations.size(); p++) {
            Expr shift = Nodes.maskedMul(
                    derive(List.of(rootFunction), p, constant(0)).get(0),
                    constant(-1).over(slope));
            changes.put(shifts.get(p), shift);
            moveAlongRates(changes, p, shift);
        }
        return Rule.NOTHING.with(changes);
    }

    /** The jump out of a crossing, which takes the tangents back to the unperturbed time along the new rates. */
    private Rule leaving() {
        Map<Expr, Expr> changes = new LinkedHashMap<>();
        if (base.hasCrossings()) {
            for (int p = 0; p < perturbations.size(); p++) {
                changes.put(shifts.get(p), constant(0));
                moveAlongRates(changes, p, shifts.get(p).negate());
            }
        }
        return Rule.NOTHING.with(changes);
    }

    /** Adds the changes that move each tangent along its row's rate for a duration. */
    private void moveAlongRates(Map<Expr, Expr> changes, int perturbation, Expr duration) {
        for (SystemRow row : base.rows) {
            if (row.kind() == StateKind.CONTINUOUS) {
                Expr tangent = tangent(row.variable(), perturbation);
                changes.put(tangent, tangent.plus(row.rate().times(duration)));
            }
        }
    }
}
