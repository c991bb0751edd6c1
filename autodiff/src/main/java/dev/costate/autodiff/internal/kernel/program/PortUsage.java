package dev.costate.autodiff.internal.kernel.program;

import java.util.List;

/** How far into the array of each port some statements reach, and which arrays they write. */
public final class PortUsage {
    private final Lanes lanes;
    private final int[] lengths;
    private final boolean[] written;

    /** The statements are some of the program's, and have no routine in plain Java. */
    public PortUsage(KernelProgram program, List<Statement> statements) {
        lanes = program.lanes();
        lengths = new int[program.workPort() + 1];
        written = new boolean[lengths.length];
        for (Statement statement : statements) {
            add(statement);
        }
    }

    /** The least length for each port of the program, which is 0 if these statements do not use it. */
    public int[] lengths() {
        return lengths.clone();
    }

    public boolean isWritten(int port) {
        return written[port];
    }

    private void add(Statement statement) {
        if (statement instanceof FusedLoop loop) {
            addLoop(loop);
        } else if (statement instanceof LayerProduct product) {
            add(product.weights(), product.firstBias() + (product.biased() ? product.results() : 0));
            add(product.input(), product.terms());
            add(product.output(), product.results());
            written[product.output().port()] = true;
        } else if (statement instanceof BlockOuterSum sum) {
            addOuterSum(sum);
        } else if (statement instanceof RankUpdate update) {
            addRankUpdate(update);
        } else if (statement instanceof LaneTranspose transpose) {
            Panel panel = transpose.panel();
            require(panel.port(), transpose.source() + panel.span() + transpose.rows() * lanes.count());
            require(panel.port(), transpose.target() + transpose.targetLength());
            written[panel.port()] = true;
        } else {
            throw new IllegalStateException("Java checks the bounds of " + statement + " as it runs");
        }
    }

    private void addLoop(FusedLoop loop) {
        for (Value value : loop.values()) {
            addIfStored(value);
            if (value.isStored()) {
                written[value.home.port] = true;
            }
            for (Value operand : value.operands) {
                addIfStored(operand);
            }
        }
    }

    private void addOuterSum(BlockOuterSum sum) {
        Tiling tiling = sum.tiling();
        int rows = Math.max(tiling.paddedOutputs(), tiling.shape().outputs() + tiling.paddedInputs());
        require(
                sum.panel().port(),
                lanes.at(sum.panelRow() + rows, 0) + sum.panel().span());
        require(sum.sumsPort(), sum.firstSum() + sum.sumsLength());
        written[sum.sumsPort()] = true;
    }

    private void addRankUpdate(RankUpdate update) {
        Panel panel = update.panel();
        int terms = panel.stages() * lanes.count();
        require(panel.port(), update.firstRowFactor() + panel.span() + update.paddedRows() * lanes.count());
        require(panel.port(), update.firstColumnFactor() + (terms - 1) * update.termStep() + update.pitch());
        require(update.sumsPort(), update.firstSum() + update.sumsLength());
        written[update.sumsPort()] = true;
    }

    private void addIfStored(Value value) {
        if (value.isStored()) {
            add(Address.of(value, lanes), value.width());
        }
    }

    private void add(Address address, int elements) {
        require(address.port(), address.at(elements - 1, lanes.count() - 1) + 1);
    }

    private void require(int port, int length) {
        lengths[port] = Math.max(lengths[port], length);
    }
}
