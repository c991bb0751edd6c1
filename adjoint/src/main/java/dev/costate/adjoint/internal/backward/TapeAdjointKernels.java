package dev.costate.adjoint.internal.backward;

import static dev.costate.autodiff.Functions.constant;
import static dev.costate.autodiff.Functions.variable;
import static dev.costate.autodiff.Functions.where;

import dev.costate.adjoint.internal.problem.GradientMethod;
import dev.costate.adjoint.internal.problem.MayerProblem;
import dev.costate.adjoint.internal.problem.RootSingularities;
import dev.costate.adjoint.internal.tape.AdjointTape;
import dev.costate.autodiff.Expr;
import dev.costate.autodiff.Expressions;
import dev.costate.autodiff.KernelMode;
import dev.costate.autodiff.Vec;
import dev.costate.autodiff.internal.Nodes;
import dev.costate.autodiff.internal.kernel.Kernel;
import dev.costate.autodiff.internal.kernel.Port;
import dev.costate.autodiff.internal.kernel.gradient.LayerGradients;
import dev.costate.autodiff.internal.kernel.program.Lanes;
import dev.costate.ode.internal.hybrid.system.SmoothSystem;
import dev.costate.ode.internal.model.Cause;
import dev.costate.ode.internal.model.Rule;
import dev.costate.ode.internal.solve.ForwardKernels;
import dev.costate.ode.internal.step.CompiledMethod;
import dev.costate.ode.internal.step.StepGraph;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * The pullback of each kind of {@link AdjointTape} entry, compiled when it is first met.
 *
 * <p>Beside the costates goes the time's costate: the derivative of the cost with respect to the time of the crossing that is
 * open. With H = costates . rates, leaving a crossing later loses H there and entering it later gains H. On entering, the
 * time's costate passes to the states and parameters through the condition that the crossing's root function stays zero.
 */
public final class TapeAdjointKernels {
    /** An entry of the tape. */
    static final Port ENTRY = new Port("tape entry");

    /** The costates from after the entry: those of the states, and then that of the time. */
    static final Port COSTATES = new Port("costates");

    /** The costates from before the entry, laid out like {@link #COSTATES}, and then the direct cotangents. */
    static final Port COTANGENTS = new Port("cotangents");

    /** The factors of the layers' cotangents. */
    static final Port LAYER_FACTORS = new Port("layer factors");

    /**
     * The code for one kind of entry. The kernel has the ports of {@link SmoothSystem#kernel}, with the entry's time as the
     * time, and {@link #ENTRY}, {@link #COSTATES}, {@link #COTANGENTS} and {@link #LAYER_FACTORS}.
     */
    record EntryKernel(Pullback pullback, Kernel kernel, LayerGradients layers) {}

    final SmoothSystem system;
    final Lanes lanes;
    final int entryRows;

    private final MayerProblem problem;
    private final CompiledMethod compiledMethod;
    private final KernelMode mode;
    private final boolean discrete;
    private final Map<Integer, EntryKernel> byKind = new HashMap<>();

    // The variables of an entry's header. Two of them share a row, as they do on the tape.
    private final Expr entryTime = variable("time");
    private final Expr stepStart = variable("start");
    private final Expr bordersStep = stepStart;
    private final Expr stepEnd = variable("end");

    /** The slope of each row on the interpolant of a step that a crossing cut. */
    private final List<Expr> interpolantSlopes = new ArrayList<>();

    private final List<Expr> costates;
    private final Expr timeCostate = variable("the costate of the time");

    public TapeAdjointKernels(MayerProblem problem, ForwardKernels forward, GradientMethod method, KernelMode mode) {
        this.problem = problem;
        this.mode = mode;
        system = problem.system();
        lanes = forward.lanes;
        compiledMethod = forward.compiledMethod;
        discrete = method == GradientMethod.DISCRETE;
        entryRows = AdjointTape.width(system, method);
        costates = problem.newCostates();
        int slopeRows = AdjointTape.slopeRows(system, method);
        for (int row = 0; row < slopeRows; row++) {
            interpolantSlopes.add(variable("slope"));
        }
    }

    synchronized EntryKernel of(int kind) {
        return byKind.computeIfAbsent(kind, this::compileKind);
    }

    /** Whether the discrete adjoint's steps run on SIMD code. */
    public synchronized boolean stepsAreVector() {
        EntryKernel step = byKind.get(AdjointTape.STEP);
        return step != null && step.kernel().isVector();
    }

    /** What to call a kind of entry, as the subject of a message. */
    String describe(int kind) {
        if (kind == AdjointTape.TERMINAL) {
            return "the terminal cost";
        }
        if (kind == AdjointTape.INITIAL) {
            return "an initial value";
        }
        if (!AdjointTape.isJump(kind)) {
            return "the step";
        }
        if (kind < system.leaving()) {
            return system.jumps.get(kind).description();
        }
        if (kind == system.leaving()) {
            return "a crossing";
        }
        return "the time of " + system.describeRootFunction(rootFunctionOf(kind)) + ", which may only graze zero,";
    }

    /** For a jump that enters a crossing, the index of the root function that crossed. */
    private int rootFunctionOf(int jump) {
        return jump - system.leaving() - 1;
    }

    private EntryKernel compileKind(int kind) {
        return switch (kind) {
            case AdjointTape.TERMINAL -> terminalCost();
            case AdjointTape.INITIAL -> initialValues();
            case AdjointTape.STEP, AdjointTape.CUT_STEP -> step(kind == AdjointTape.CUT_STEP);
            default -> jump(kind);
        };
    }

    private EntryKernel terminalCost() {
        var pullback = new Pullback(system, List.of(problem.cost()), List.of(constant(1)), system.model.time());
        return compile(pullback, pullback.states, pullback.time, mode);
    }

    /** The costates stay as they are, since they are the derivatives for the initial states. */
    private EntryKernel initialValues() {
        var pullback = new Pullback(system, system.initials(), costates, system.model.time());
        return compile(pullback, costatesOfStates(), timeCostate, mode);
    }

    private EntryKernel step(boolean isCut) {
        List<Expr> rates = RootSingularities.flattenedRates(system);
        StepGraph step = compiledMethod.stepGraph(system.variables, rates, stepStart, stepEnd);
        var pullback = new Pullback(system, isCut ? step.interpolant(entryTime) : step.solution(), costates, stepStart);
        return compile(pullback, pullback.states, system.hasCrossings() ? pullback.time : timeCostate, mode);
    }

    private EntryKernel jump(int jump) {
        Rule rule = system.jumps.get(jump);
        List<Expr> after = rule.map(system.variables);
        var pullback = new Pullback(system, after, costates, system.model.time());
        if (jump > system.leaving()) {
            return enteringCrossing(pullback, after, system.rootExpression(rootFunctionOf(jump)));
        }
        if (jump == system.leaving()) {
            return leavingCrossing(pullback, after);
        }
        // The lanes meet a clock together, but each meets an event alone, where SIMD code would gain nothing.
        KernelMode ruleMode = rule.cause() instanceof Cause.Crossing ? KernelMode.SCALAR : mode;
        Expr earlierTimeCostate = system.hasCrossings() ? timeCostate.plus(pullback.time) : timeCostate;
        return compile(pullback, pullback.states, earlierTimeCostate, ruleMode);
    }

    private EntryKernel leavingCrossing(Pullback pullback, List<Expr> after) {
        Map<Expr, Expr> jumped = new HashMap<>();
        for (int row = 0; row < after.size(); row++) {
            jumped.put(system.variables.get(row), after.get(row));
        }
        Expr hamiltonian = Vec.of(costates).dot(Vec.of(Expressions.substitute(system.rates, jumped)));
        Expr lossByDelay = hamiltonian.negate();
        if (discrete) {
            // The pullback of the step that follows has already given the exact derivative for its start.
            lossByDelay = where(bordersStep, timeCostate, lossByDelay);
        }
        return compile(pullback, pullback.states, lossByDelay.plus(pullback.time), KernelMode.SCALAR);
    }

    /** The root function enters as one more output, whose cotangent is the Lagrange multiplier of its being zero. */
    private EntryKernel enteringCrossing(Pullback atFixedTime, List<Expr> after, Expr rootFunction) {
        List<Expr> velocities = velocitiesIntoCrossing();
        List<Expr> costatesOfIntegrals = costates.subList(system.states.size(), costates.size());
        Vec costatesBefore = Vec.of(atFixedTime.states).concat(Vec.of(costatesOfIntegrals));
        Expr gainByDelay = timeCostate.plus(atFixedTime.time).plus(costatesBefore.dot(Vec.of(velocities)));
        Expr rootSlope = system.alongSolution(List.of(rootFunction), velocities).get(0);
        Expr multiplier = Nodes.maskedMul(gainByDelay, constant(-1).over(rootSlope));
        var pullback =
                new Pullback(system, append(after, rootFunction), append(costates, multiplier), system.model.time());
        return compile(pullback, pullback.states, constant(0), KernelMode.SCALAR);
    }

    /** The rates, but for the discrete adjoint the slopes of the interpolant on which the crossing was located. */
    private List<Expr> velocitiesIntoCrossing() {
        List<Expr> velocities = new ArrayList<>(system.rates);
        for (int row = 0; row < interpolantSlopes.size(); row++) {
            if (system.isContinuous(row)) {
                velocities.set(row, where(bordersStep, interpolantSlopes.get(row), velocities.get(row)));
            }
        }
        return velocities;
    }

    private EntryKernel compile(
            Pullback pullback, List<Expr> earlierCostates, Expr earlierTimeCostate, KernelMode kernelMode) {
        List<Expr> entry = new ArrayList<>(List.of(entryTime, variable("kind"), stepStart, stepEnd));
        entry.addAll(system.variables);
        entry.addAll(interpolantSlopes);
        List<Expr> cotangents = append(earlierCostates, earlierTimeCostate);
        cotangents.addAll(pullback.direct);
        Kernel kernel = system.kernel(lanes)
                .input(ENTRY, entry)
                .input(COSTATES, append(costatesOfStates(), timeCostate))
                .output(COTANGENTS, cotangents)
                .output(LAYER_FACTORS, pullback.layerFactors)
                .compile(kernelMode);
        return new EntryKernel(pullback, kernel, new LayerGradients(lanes, kernelMode, pullback.layerTerms, 1, kernel));
    }

    private List<Expr> costatesOfStates() {
        return costates.subList(0, system.states.size());
    }

    private static List<Expr> append(List<Expr> list, Expr last) {
        List<Expr> longer = new ArrayList<>(list);
        longer.add(last);
        return longer;
    }
}
