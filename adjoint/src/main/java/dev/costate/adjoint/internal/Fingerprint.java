package dev.costate.adjoint.internal;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.internal.Graph;
import dev.costate.autodiff.internal.Node;
import dev.costate.autodiff.internal.Op;
import dev.costate.ode.Scenarios;
import dev.costate.ode.Simulation;
import dev.costate.ode.Solver;
import dev.costate.ode.internal.model.Cause;
import dev.costate.ode.internal.model.Definition;
import dev.costate.ode.internal.model.Rule;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;

/** A digest of a problem, which is the same in every process. Checkpoints store it, so what goes into it must not change. */
public final class Fingerprint {
    private final MessageDigest digest;

    private Fingerprint() {
        try {
            digest = MessageDigest.getInstance("SHA-256");
        } catch (NoSuchAlgorithmException impossible) {
            throw new AssertionError("every Java has SHA-256", impossible);
        }
    }

    public static String of(Simulation simulation, List<Expr> costTerms, String method) {
        var print = new Fingerprint();
        Definition model = Definition.of(simulation.model());
        List<Expr> roots = new ArrayList<>(costTerms);
        Stream.of(model.states(), model.initials(), model.rates()).forEach(roots::addAll);
        for (Rule rule : model.rules()) {
            roots.addAll(rule.targets());
            roots.addAll(rule.results());
            print.cause(rule.cause(), roots);
        }
        print.graph(roots);
        for (String name : model.layout().names()) {
            print.text(name
                    + model.layout().entry(name).shape()
                    + model.layout().entry(name).frozen());
        }
        model.scalarParameters().forEach(parameter -> print.numbers(parameter.lower(), parameter.upper()));
        Scenarios scenarios = simulation.scenarios();
        for (int run = 0; run < scenarios.size(); run++) {
            print.numbers(
                    simulation.span().start(scenarios, run), simulation.span().stop(scenarios, run));
            for (String name : model.scenarioNames()) {
                print.numbers(scenarios.value(run, name));
            }
        }
        Solver solver = simulation.solver();
        print.text(solver.method().name() + " " + method);
        print.numbers(solver.rtol(), solver.atol(), solver.fixedStep(), solver.initialStep(), solver.maxStep());
        model.stateNames().forEach(state -> print.numbers(solver.rtol(state), solver.atol(state)));
        return HexFormat.of().formatHex(print.digest.digest());
    }

    private void cause(Cause cause, List<Expr> roots) {
        if (cause instanceof Cause.Crossing crossing) {
            roots.addAll(crossing.guard());
            text(crossing.direction().name());
        } else if (cause instanceof Cause.Periodic clock) {
            numbers(clock.period(), clock.offset());
        } else if (cause instanceof Cause.Listed listed) {
            listed.times().forEach(this::numbers);
        } else if (cause instanceof Cause.Steps steps) {
            numbers(steps.count());
        }
    }

    private void graph(List<Expr> roots) {
        List<Node> shared = Graph.share(roots);
        Map<Node, Integer> indices = new HashMap<>();
        for (Node node : Graph.order(shared)) {
            indices.put(node, indices.size());
            boolean plain = node.payload() instanceof String || node.payload() instanceof Integer;
            text(node.op().name() + (plain && node.op() != Op.CONSTANT ? node.payload() : ""));
            numbers(node.value(), node.width());
            for (int i = 0; i < node.arity(); i++) {
                numbers(Objects.requireNonNull(indices.get(node.operand(i))));
            }
        }
        shared.forEach(root -> numbers(Objects.requireNonNull(indices.get(root))));
    }

    private void text(String text) {
        numbers(text.length());
        digest.update(text.getBytes(StandardCharsets.UTF_8));
    }

    private void numbers(double... numbers) {
        for (double number : numbers) {
            digest.update(ByteBuffer.allocate(Double.BYTES).putDouble(number).array());
        }
    }
}
