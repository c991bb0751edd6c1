package dev.costate.autodiff.internal.kernel;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.KernelMode;
import dev.costate.autodiff.internal.Node;
import dev.costate.autodiff.internal.lower.Expansion;
import dev.costate.autodiff.internal.lower.NarrowLayers;
import dev.costate.autodiff.internal.lower.Relaxation;
import dev.costate.autodiff.internal.lower.Simplification;
import java.util.ArrayList;
import java.util.List;

/** Declares a kernel's ports, each an array whose rows hold the listed variables or results, and compiles it. */
public final class KernelBuilder {
    /** What a port holds. */
    enum Role {
        INPUT,
        FIXED,
        SHARED,
        OUTPUT
    }

    record Port(Role role, List<Node> nodes) {}

    private final Lanes lanes;
    private final List<Port> ports = new ArrayList<>();
    private boolean relaxed;

    public KernelBuilder(Lanes lanes) {
        this.lanes = lanes;
    }

    /** Variables that change from call to call. */
    public KernelBuilder input(List<? extends Expr> variables) {
        return port(Role.INPUT, variables);
    }

    public KernelBuilder input(Expr variable) {
        return input(List.of(variable));
    }

    /** Variables that change only before {@link Call#prepare}. Work that needs nothing else is done there. */
    public KernelBuilder fixed(List<? extends Expr> variables) {
        return port(Role.FIXED, variables);
    }

    /** Fixed arrays that all lanes have in common. The port is a plain array of their elements, from index 0. */
    public KernelBuilder shared(List<? extends Expr> variables) {
        return port(Role.SHARED, variables);
    }

    /** Results. The array must not also be bound to another port. */
    public KernelBuilder output(List<? extends Expr> results) {
        return port(Role.OUTPUT, results);
    }

    public KernelBuilder output(Expr result) {
        return output(List.of(result));
    }

    /** Allows {@link Relaxation}. Without it, arithmetic rounds exactly as written. */
    public KernelBuilder relaxed() {
        relaxed = true;
        return this;
    }

    public Kernel compile(KernelMode mode) {
        List<Node> results = Simplification.apply(nodes(Role.OUTPUT));
        if (relaxed) {
            results = Relaxation.apply(results, nodes(Role.INPUT));
        }
        // In a block, a product of its own shares each load of a weight among more lanes than a fused loop can.
        results = NarrowLayers.apply(results, nodes(Role.SHARED), lanes == Lanes.ONE ? NarrowLayers.MOST_TERMS : 1);
        Schedule schedule = new Schedule(Values.of(lanes, ports, Expansion.apply(results)));
        Storage storage = new Storage(schedule, ports.size());
        return new Kernel(
                lanes,
                lanes == Lanes.BLOCK || schedule.body().stream().anyMatch(Segment::fillsVectorsWithRows),
                mode,
                ports.size(),
                lanes.at(storage.rows(), 0),
                scalar(schedule.preparation()),
                scalar(schedule.body()),
                scalarBody -> vector(schedule.body(), storage, scalarBody));
    }

    private KernelBuilder port(Role role, List<? extends Expr> expressions) {
        ports.add(new Port(role, Node.all(expressions)));
        return this;
    }

    private List<Node> nodes(Role role) {
        List<Node> nodes = new ArrayList<>();
        for (Port port : ports) {
            if (port.role() == role) {
                nodes.addAll(port.nodes());
            }
        }
        return nodes;
    }

    private Routine[] scalar(List<Segment> segments) {
        Routine[] routines = new Routine[segments.size()];
        for (int i = 0; i < routines.length; i++) {
            Segment segment = segments.get(i);
            Value first = segment.values().get(0);
            routines[i] = switch (first.op) {
                case DENSE, TRANSPOSED -> Product.of(first, lanes).compile(lanes, new ScalarInstructions());
                case BY_INPUT -> new WeightsByInput(first);
                case OUTER -> new OuterProduct(first, lanes);
                case CALL -> new OutsideCall(first, lanes);
                default -> new SegmentWriter(segment, lanes, new ScalarInstructions()).load();
            };
        }
        return routines;
    }

    private Routine[] vector(List<Segment> segments, Storage storage, Routine[] scalar) {
        Routine[] routines = scalar.clone();
        for (int i = 0; i < routines.length; i++) {
            Segment segment = segments.get(i);
            Value first = segment.values().get(0);
            if (lanes == Lanes.ONE ? segment.fillsVectorsWithRows() : segment.isElementwise() || first.isProduct()) {
                Instructions instructions = new VectorInstructions(storage.port());
                routines[i] = first.isProduct()
                        ? Product.of(first, lanes).compile(lanes, instructions)
                        : new SegmentWriter(segment, lanes, instructions).load();
            }
        }
        return routines;
    }
}
