package dev.costate.ode.internal.hybrid.system;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.internal.ExprNode;
import dev.costate.autodiff.internal.Graph;
import dev.costate.autodiff.internal.Op;
import dev.costate.autodiff.internal.Roots;
import dev.costate.autodiff.internal.Switches;
import dev.costate.ode.internal.model.Definition;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/** A model's rates and guards with their switches locked, and the root functions and modes that this takes. */
public final class LockedEquations {
    /** Each switch that can slide adds a copy of all that it affects to the rates, so their number is limited. */
    private static final int MOST_SURFACES = 64;

    /** The rates of the model's states, and then those of the integrals. */
    public final List<Expr> rates;

    public final List<Expr> guards;

    /** The variable of the mode of each of the {@link #functions}. */
    public final List<Expr> modes = new ArrayList<>();

    /** Each switch and kink comes after those that it depends on, and the exits of sliding motions come last. */
    public final List<RootFunction> functions = new ArrayList<>();

    public final List<SlidingSurface> surfaces = new ArrayList<>();

    /** The switches whose timing no derivative takes in, because they are within noevent. */
    public final List<Expr> steppedOver;

    private final Definition model;

    public LockedEquations(Definition model, List<Expr> writtenRates, List<Expr> writtenGuards, LocationPolicy policy) {
        this.model = model;
        List<Expr> written =
                Stream.concat(writtenRates.stream(), writtenGuards.stream()).toList();
        if (Graph.order(written).stream().noneMatch(node -> Switches.jumps(node) || Switches.isKink(node))) {
            rates = writtenRates;
            guards = writtenGuards;
            steppedOver = List.of();
            return;
        }

        List<ExprNode> shared = Graph.share(written);
        var coupling = new SwitchCoupling(model, shared);
        var locking = new DiscontinuityLocking(model, shared, writtenRates.size(), coupling, policy);
        List<Expr> locked = locking.results();
        List<Expr> below = locked.subList(0, writtenRates.size());
        guards = locked.subList(below.size(), locked.size());
        steppedOver = List.copyOf(locking.steppedOver);
        markQuotientsAsJumps(locking);

        List<ModeTable.Mode> sliding = locking.modes.all().stream()
                .filter(mode -> policy.slides() && canSlide(mode, coupling))
                .limit(MOST_SURFACES)
                .toList();
        var filippov = new SlidingRates(
                model,
                sliding.stream().map(mode -> mode.argument).toList(),
                below,
                sliding.stream()
                        .map(mode -> locking.resultsAbove(mode, below.size()))
                        .toList());
        rates = filippov.rates;

        addSwitches(locking.modes.all(), policy);
        if (!sliding.isEmpty()) {
            addSurfaces(sliding, SwitchCoupling.coupled(locking.order, sliding), filippov, policy);
        }
    }

    private static boolean canSlide(ModeTable.Mode mode, SwitchCoupling coupling) {
        return mode.jump != null && !mode.testedForZero && coupling.actsOnItself(mode.readers);
    }

    private void addSurfaces(
            List<ModeTable.Mode> sliding, List<Set<Integer>> coupled, SlidingRates filippov, LocationPolicy policy) {
        for (int i = 0; i < sliding.size(); i++) {
            ModeTable.Mode mode = sliding.get(i);
            boolean definesZero = mode.tellsZeroFromPositive && mode.tellsZeroFromNegative;
            surfaces.add(new SlidingSurface(mode.index, functions.size(), coupled.get(i), definesZero));
            add(
                    RootFunction.Kind.SLIDING_EXIT,
                    filippov.flags.get(i),
                    filippov.shares.get(i),
                    Partition.SHARES,
                    mode,
                    policy.timesKinks());
        }
    }

    /**
     * Marks abs as a jump where it or its argument is a factor of a divisor: x/abs(x) jumps, though abs alone does not.
     */
    private static void markQuotientsAsJumps(DiscontinuityLocking locking) {
        Set<ExprNode> divisors = new HashSet<>();
        for (int i = locking.order.size() - 1; i >= 0; i--) {
            ExprNode node = locking.order.get(i);
            if (node.op() == Op.DIV) {
                divisors.add(node.operand(1));
            } else if (node.op() == Op.MUL && divisors.contains(node)) {
                divisors.addAll(List.of(node.operand(0), node.operand(1)));
            }
        }
        for (ModeTable.Mode mode : locking.modes.all()) {
            for (ExprNode reader : mode.readers) {
                boolean divides = divisors.contains(reader) || divisors.contains(reader.operand(0));
                if (mode.jump == null && reader.op() == Op.ABS && divides) {
                    mode.jump = reader;
                }
            }
        }
    }

    private void addSwitches(List<ModeTable.Mode> all, LocationPolicy policy) {
        // A kink can set off a jump, as in max(0, x) > 0, and that jump then has the kink's timing. Under a root, as in
        // sqrt(max(0, x)), it can bring a state to rest, which wipes out the state's sensitivities as a jump would.
        boolean anySwitch = all.stream().anyMatch(mode -> mode.jump != null);
        List<Expr> sensitive = new ArrayList<>(guards);
        Graph.order(rates).stream().filter(Roots::isRoot).forEach(sensitive::add);
        Set<Expr> needTiming = new HashSet<>(Graph.variables(sensitive));

        for (ModeTable.Mode mode : all) {
            if (mode.argument.equals(model.time()) && !mode.partition.equals(Partition.SIGNS)) {
                add(RootFunction.Kind.TIME, mode.variable, mode.argument, mode.partition, mode, false);
            } else if (mode.jump != null) {
                add(RootFunction.Kind.SWITCH, mode.variable, mode.argument, mode.partition, mode, true);
            } else {
                boolean timed = policy.timesKinks() || anySwitch || needTiming.contains(mode.variable);
                add(RootFunction.Kind.KINK, mode.variable, mode.argument, mode.partition, mode, timed);
            }
        }
    }

    private void add(
            RootFunction.Kind kind,
            Expr variable,
            Expr argument,
            Partition partition,
            ModeTable.Mode of,
            boolean timed) {
        functions.add(new RootFunction(
                kind, argument, partition, of.source(), model.states().size() + modes.size(), -1, timed));
        modes.add(variable);
    }
}
