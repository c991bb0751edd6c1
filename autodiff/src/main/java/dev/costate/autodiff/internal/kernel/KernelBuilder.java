package dev.costate.autodiff.internal.kernel;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.KernelMode;
import dev.costate.autodiff.internal.ExprNode;
import dev.costate.autodiff.internal.kernel.backend.Backend;
import dev.costate.autodiff.internal.kernel.backend.BackendRefusal;
import dev.costate.autodiff.internal.kernel.program.KernelProgram;
import dev.costate.autodiff.internal.kernel.program.Lanes;
import dev.costate.autodiff.internal.kernel.program.PortContents;
import dev.costate.autodiff.internal.kernel.program.PortRole;
import dev.costate.autodiff.internal.lower.NarrowLayers;
import dev.costate.autodiff.internal.lower.PrimitiveLowering;
import dev.costate.autodiff.internal.lower.Relaxation;
import dev.costate.autodiff.internal.lower.Simplification;
import java.util.ArrayList;
import java.util.List;

/** Declares a kernel's ports, each an array whose rows hold the listed variables or results, and compiles it. */
public final class KernelBuilder {
    private final Lanes lanes;
    private final PortTable ports = new PortTable();

    /** What each array holds, by its number in the table of ports. */
    private final List<PortContents> contents = new ArrayList<>();

    private boolean relaxed;

    public KernelBuilder(Lanes lanes) {
        this.lanes = lanes;
    }

    /** Declares variables that change from call to call. */
    public KernelBuilder input(Port port, List<? extends Expr> variables) {
        return declare(port, PortRole.INPUT, variables);
    }

    public KernelBuilder input(Port port, Expr variable) {
        return input(port, List.of(variable));
    }

    /** Declares inputs that each lie in an array of their own. Bind them by {@link Bindings#withEach}. */
    public KernelBuilder inputs(Port port, List<? extends Expr> arrays) {
        List<List<Expr>> lists = new ArrayList<>();
        for (Expr array : arrays) {
            lists.add(List.of(array));
        }
        return inputLists(port, lists);
    }

    /** Declares lists of inputs, each list in an array of its own. Bind them by {@link Bindings#withEach}. */
    public KernelBuilder inputLists(Port port, List<List<Expr>> arrays) {
        ports.declare(port, PortRole.INPUT, arrays.size());
        for (List<Expr> array : arrays) {
            contents.add(new PortContents(PortRole.INPUT, ExprNode.all(array)));
        }
        return this;
    }

    /** Declares variables that change only before {@link Call#prepare}. Work that needs nothing else is done there. */
    public KernelBuilder fixed(Port port, List<? extends Expr> variables) {
        return declare(port, PortRole.FIXED, variables);
    }

    /** Declares fixed variables that all lanes have in common. The port is a plain array of their elements, from index 0. */
    public KernelBuilder shared(Port port, List<? extends Expr> variables) {
        return declare(port, PortRole.SHARED, variables);
    }

    /** Declares results. The array must not also be bound to another port. */
    public KernelBuilder output(Port port, List<? extends Expr> results) {
        return declare(port, PortRole.OUTPUT, results);
    }

    public KernelBuilder output(Port port, Expr result) {
        return output(port, List.of(result));
    }

    /** Allows {@link Relaxation}. Without it, arithmetic rounds exactly as written. */
    public KernelBuilder relaxed() {
        relaxed = true;
        return this;
    }

    /** Compiles on the back end that suits this kernel. */
    public Kernel compile(KernelMode mode) {
        List<ExprNode> results = loweredResults();
        return compile(results, mode, BackendChoice.of(lanes, mode, results));
    }

    /** Compiles on the back end of another kernel, so that a {@link CallSequence} can join their calls. */
    public Kernel compileBeside(Kernel other, KernelMode mode) {
        return compile(mode, other.backend());
    }

    Kernel compile(KernelMode mode, Backend backend) {
        return compile(loweredResults(), mode, backend);
    }

    private Kernel compile(List<ExprNode> results, KernelMode mode, Backend backend) {
        try {
            return new Kernel(
                    ports, KernelProgram.schedule(lanes, contents, results, backend.loopBudget()), backend, mode);
        } catch (BackendRefusal refusal) {
            return compile(results, mode, BackendChoice.portable());
        }
    }

    /** The results, rewritten in the operations that back ends have. */
    private List<ExprNode> loweredResults() {
        List<ExprNode> results = Simplification.apply(nodes(PortRole.OUTPUT));
        if (relaxed) {
            results = Relaxation.apply(results, nodes(PortRole.INPUT));
        }
        // In a block, a product of its own shares each load of a weight among more lanes than a fused loop can.
        int mostUnrolledTerms = lanes == Lanes.ONE ? NarrowLayers.MOST_TERMS : 1;
        results = NarrowLayers.apply(results, nodes(PortRole.SHARED), mostUnrolledTerms);
        return PrimitiveLowering.apply(results);
    }

    private KernelBuilder declare(Port port, PortRole role, List<? extends Expr> expressions) {
        ports.declare(port, role);
        contents.add(new PortContents(role, ExprNode.all(expressions)));
        return this;
    }

    private List<ExprNode> nodes(PortRole role) {
        List<ExprNode> nodes = new ArrayList<>();
        for (PortContents array : contents) {
            if (array.role() == role) {
                nodes.addAll(array.nodes());
            }
        }
        return nodes;
    }
}
