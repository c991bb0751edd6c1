package dev.costate.ode.internal.hybrid.system;

import static dev.costate.autodiff.Functions.PI;
import static dev.costate.autodiff.Functions.atan2;
import static dev.costate.autodiff.Functions.constant;
import static dev.costate.autodiff.Functions.where;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.internal.ExprNode;
import dev.costate.autodiff.internal.Graph;
import dev.costate.autodiff.internal.Nodes;
import dev.costate.autodiff.internal.Op;
import dev.costate.autodiff.internal.Roots;
import dev.costate.autodiff.internal.Switches;
import dev.costate.autodiff.internal.table.Knots;
import dev.costate.ode.internal.model.Definition;
import dev.costate.ode.internal.model.StateKind;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Rewrites expressions so that they are smooth within a step and a little beyond it. Each switch and kink reads a mode
 * from the {@link ModeTable}, which is locked during a step and changes only where its argument is found to cross.
 */
final class DiscontinuityLocking {
    final ModeTable modes = new ModeTable();

    /** The nodes of the expressions as written, each after its operands. */
    final List<ExprNode> order;

    /** The switches that jump within a step but are left alone, because they are within noevent. */
    final Set<ExprNode> steppedOver = new LinkedHashSet<>();

    private final List<ExprNode> written;
    private final Set<ExprNode> inRates;
    private final LocationPolicy policy;
    private final SwitchCoupling coupling;
    private final Map<ExprNode, ExprNode> locked = new HashMap<>();

    /** The rewritten nodes that change within a step. */
    private final Set<ExprNode> varying = new HashSet<>();

    /** The rewritten nodes that depend on a mode. */
    private final Set<ExprNode> switched = new HashSet<>();

    /** The rewritten nodes that can leave their domain within a step. */
    private final Set<ExprNode> mayLeaveDomain = new HashSet<>();

    /** The mode that is read as if its argument were across its upper edge, or null. */
    private ModeTable.@Nullable Mode raised;

    /**
     * The expressions are the given number of rates and then the guards. They have been through {@link Graph#share}.
     */
    DiscontinuityLocking(
            Definition model, List<ExprNode> written, int rates, SwitchCoupling coupling, LocationPolicy policy) {
        this.written = written;
        this.coupling = coupling;
        this.policy = policy;
        order = Graph.order(written);
        inRates = new HashSet<>(Graph.order(written.subList(0, rates)));
        varying.add(ExprNode.of(model.time()));
        for (int row = 0; row < model.states().size(); row++) {
            if (model.kind(row) == StateKind.CONTINUOUS) {
                varying.add(ExprNode.of(model.states().get(row)));
            }
        }
        for (ExprNode node : order) {
            locked.put(node, rewrite(node, operands(node, locked)));
        }
        order.forEach(this::noteEquality);
    }

    /** The rewritten expressions, in the order in which they were given. */
    List<Expr> results() {
        return written.stream()
                .<Expr>map(node -> Objects.requireNonNull(locked.get(node)))
                .toList();
    }

    /**
     * The first {@code count} results as they would be if one mode's argument were across its upper edge. A switch
     * whose argument depends on that mode gets a further mode for the upper side.
     */
    List<Expr> resultsAbove(ModeTable.Mode mode, int count) {
        List<ExprNode> roots = written.subList(0, count);
        List<ExprNode> needed = Graph.order(roots);
        Set<ExprNode> affected = Graph.dependents(needed, mode.readers);
        Map<ExprNode, ExprNode> above = new HashMap<>(locked);
        raised = mode;
        for (ExprNode node : needed) {
            if (affected.contains(node)) {
                above.put(node, rewrite(node, operands(node, above)));
            }
        }
        raised = null;
        return roots.stream()
                .<Expr>map(node -> Objects.requireNonNull(above.get(node)))
                .toList();
    }

    private static ExprNode[] operands(ExprNode node, Map<ExprNode, ExprNode> rewritten) {
        ExprNode[] operands = new ExprNode[node.arity()];
        Arrays.setAll(operands, i -> rewritten.get(node.operand(i)));
        return operands;
    }

    /** Rewrites one node whose operands have been rewritten, and records what the later nodes need to know of it. */
    private ExprNode rewrite(ExprNode original, ExprNode[] operands) {
        boolean varies = anyIn(varying, operands);
        boolean located = varies && isLocated(original, operands);
        boolean readsMode = located || anyIn(switched, operands);
        ExprNode result = original.with(operands);
        if (located) {
            result = Nodes.pack(IntStream.range(0, original.width())
                    .mapToObj(i -> ExprNode.of(lock(original, operands, i)))
                    .toList());
        } else if (varies && readsMode) {
            result = withinDomain(original, result);
        }

        if (varies && !(located && isStepFunction(original))) {
            varying.add(result);
        }
        if (varies && !located && Switches.jumps(original) && Switches.isOptedOut(original)) {
            steppedOver.add(original);
        }
        if (readsMode) {
            switched.add(result);
        }
        if (varies && (Roots.hasRestrictedDomain(original) || anyIn(mayLeaveDomain, operands))) {
            mayLeaveDomain.add(result);
        }
        return result;
    }

    private static boolean anyIn(Set<ExprNode> set, ExprNode[] nodes) {
        for (ExprNode node : nodes) {
            if (set.contains(node)) {
                return true;
            }
        }
        return false;
    }

    /** Whether a located node is replaced by its mode alone, and so is constant within a step. */
    private static boolean isStepFunction(ExprNode node) {
        return switch (node.op()) {
            case LESS, LESS_EQUAL, SIGN, FLOOR, CALL -> true;
            default -> false;
        };
    }

    /** Whether a node that varies within a step is to read a mode. */
    private boolean isLocated(ExprNode node, ExprNode[] operands) {
        if (Switches.isKink(node) && node.op() != Op.CALL) {
            // The units of a layer are too many to stop at, and are left to the error control. A guard's own
            // kinks do not disturb a step, and its bounds cover both their sides.
            boolean inLayer = Arrays.stream(operands).anyMatch(operand -> operand.op() == Op.DENSE);
            return policy.everyKink() || (inRates.contains(node) && !inLayer && !Switches.isOptedOut(node));
        }
        if (Switches.isOptedOut(node)) {
            return policy.adaptive() && coupling.isRelay(node);
        }
        if (node.op() == Op.ATAN) {
            // atan(a/b) jumps where b changes sign.
            return operands[0].op() == Op.DIV && varying.contains(operands[0].operand(1));
        }
        return Switches.jumps(node) || Switches.isKink(node);
    }

    /**
     * A locked branch that is followed past its switch may leave its domain, as in sqrt(abs(x)) or where(x > 0,
     * sqrt(x), 0), and a step that could not pass the switch would never find it. So a NaN is replaced, unless the
     * model as written has it too.
     */
    private ExprNode withinDomain(ExprNode original, ExprNode value) {
        Expr isNumber = value.equalTo(value);
        if (Roots.hasRestrictedDomain(original)) {
            // Zero continues a root without a jump.
            return Nodes.where(isNumber, value, where(original.equalTo(original), constant(0), value));
        }
        boolean guardsDomain = original.op() == Op.WHERE
                && switched.contains(value.operand(0))
                && (mayLeaveDomain.contains(value.operand(1)) || mayLeaveDomain.contains(value.operand(2)));
        return guardsDomain ? Nodes.where(isNumber, value, original) : value;
    }

    /** One element of a switch or kink, in terms of modes. */
    private Expr lock(ExprNode node, ExprNode[] operands, int element) {
        ExprNode a = element(operands[0], element);
        ExprNode b = element(operands[operands.length - 1], element);
        return switch (node.op()) {
            case LESS -> side(node, b, a).isPositive();
            case LESS_EQUAL -> side(node, b, a).isNotNegative();
            case SIGN -> unlessUndefined(a, side(node, a, Nodes.ZERO).sign());
            case ABS -> side(node, a, Nodes.ZERO).sign().times(a);
            case MAX -> side(node, a, b).choose(a, b);
            case MIN -> side(node, b, a).choose(a, b);
            case ATAN2 -> angle(node, a, b);
            case ATAN -> {
                ExprNode dividend = element(operands[0].operand(0), element);
                ExprNode divisor = element(operands[0].operand(1), element);
                Expr turn = where(side(node, divisor, Nodes.ZERO).isNotNegative(), constant(1), constant(-1));
                yield atan2(turn.times(dividend), turn.times(divisor));
            }
            default -> {
                // What is left is floor, and the search for a value among the knots of a table.
                ModeTable.Mode mode = modes.ofRegions(a, node.payload() instanceof Knots knots ? knots : null);
                yield unlessUndefined(a, read(mode, node));
            }
        };
    }

    /** One element of an operand. A scalar stands for all of them. */
    private static ExprNode element(ExprNode array, int index) {
        return Nodes.element(array, array.width() == 1 ? 0 : index);
    }

    private static Expr unlessUndefined(ExprNode argument, Expr value) {
        return where(argument.equalTo(argument), value, constant(Double.NaN));
    }

    /**
     * In the left half of the plane the angle is measured from the negative x axis, which takes its jump out of the
     * way.
     */
    private Expr angle(ExprNode node, ExprNode y, ExprNode x) {
        Expr left = side(node, Nodes.ZERO, x).isPositive();
        Expr below = side(node, Nodes.ZERO, Nodes.where(left, y, constant(1))).isPositive();
        Expr turn = where(left, constant(-1), constant(1));
        return atan2(turn.times(y), turn.times(x)).plus(where(left, where(below, PI.negate(), PI), constant(0)));
    }

    /** The sign of a - b, as read by a node of the model. */
    private Side side(ExprNode reader, ExprNode a, ExprNode b) {
        ModeTable.Match match = modes.ofDifference(a, b);
        if (reader.op() == Op.LESS || reader.op() == Op.LESS_EQUAL) {
            boolean zeroCountsAsNegative = (reader.op() == Op.LESS) != match.flipped();
            match.mode().tellsZeroFromPositive |= zeroCountsAsNegative;
            match.mode().tellsZeroFromNegative |= !zeroCountsAsNegative;
        }
        return new Side(read(match.mode(), reader), match.flipped());
    }

    /** The value of a mode for one of its readers, which is entered among them. */
    private Expr read(ModeTable.Mode mode, ExprNode reader) {
        if (mode.equals(raised)) {
            return mode.partition.equals(Partition.SIGNS) ? constant(1) : mode.variable.plus(1);
        }
        mode.readers.add(reader);
        if (mode.jump == null && Switches.jumps(reader)) {
            mode.jump = reader;
        }
        return mode.variable;
    }

    /** If a node tests whether the argument of a mode is exactly zero, marks that mode as one that must not slide. */
    private void noteEquality(ExprNode node) {
        if (node.op() == Op.EQUAL && node.width() == 1) {
            ExprNode[] operands = operands(node, locked);
            ModeTable.Match match = modes.find(operands[0], operands[1]);
            if (match != null) {
                match.mode().testedForZero = true;
            }
        }
    }

    /**
     * The sign of a difference, from a mode that may hold the opposite sign, or {@link RootFunction#UNDEFINED_MODE}.
     */
    private record Side(Expr mode, boolean flipped) {
        Expr sign() {
            return flipped ? mode.negate() : mode;
        }

        Expr isPositive() {
            return mode.equalTo(flipped ? -1 : 1);
        }

        Expr isNegative() {
            return mode.equalTo(flipped ? 1 : -1);
        }

        Expr isNotNegative() {
            return flipped ? isPositive().or(mode.equalTo(0)) : mode.atLeast(0);
        }

        /**
         * Picks the second if the difference is negative, else the first. If it is NaN, so is their sum, which is
         * picked.
         */
        Expr choose(Expr first, Expr second) {
            return where(isNotNegative(), first, where(isNegative(), second, first.plus(second)));
        }
    }
}
