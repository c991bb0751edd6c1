package dev.costate.autodiff.internal.kernel.bytecode;

import dev.costate.autodiff.internal.kernel.backend.Routine;
import dev.costate.autodiff.internal.kernel.program.Address;
import dev.costate.autodiff.internal.kernel.program.Lanes;
import dev.costate.autodiff.internal.kernel.program.LayerProduct;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;

/**
 * Writes the method that computes a {@link LayerProduct}. It is generated because HotSpot folds constant strides into addresses,
 * and merges their checks of bounds.
 */
abstract sealed class ProductWriter permits TileWriter, LongSumWriter {
    // The method's first locals: three arrays, the counters of two loops, and an index into each array.
    private static final int LANE = RoutineClass.LANE;
    private static final int WEIGHTS = 2;
    private static final int INPUT = 3;
    private static final int OUTPUT = 4;
    private static final int RESULT = 5;
    private static final int TERM = 6;
    private static final int AT_WEIGHTS = 7;
    private static final int AT_INPUT = 8;
    private static final int AT_OUTPUT = 9;

    final LayerProduct product;
    final Instructions instructions;
    final MethodVisitor code;
    final Registers registers;

    /** A single run has no lanes to fill a vector with, so there a vector holds neighbouring results. */
    final boolean alongResults;

    private final Lanes lanes;
    private final RoutineClass routineClass;

    ProductWriter(LayerProduct product, Lanes lanes, Instructions instructions, int lanesPerCall) {
        this.product = product;
        this.lanes = lanes;
        this.instructions = instructions;
        alongResults = lanes == Lanes.ONE;
        routineClass = new RoutineClass(lanes, lanesPerCall);
        code = routineClass.body();
        registers = new Registers(code, instructions.type(), AT_OUTPUT + 1);
    }

    static ProductWriter of(LayerProduct product, Lanes lanes, Instructions instructions) {
        if (product.hasLongSums()) {
            return new LongSumWriter(product, lanes, instructions);
        }
        return new TileWriter(product, lanes, instructions);
    }

    /** Writes the loops, once the arrays are in their locals. */
    abstract void write();

    Routine load() {
        routineClass.mask(LANE, lanes.count() - 1);
        routineClass.fetchPort(product.weights().port(), WEIGHTS);
        routineClass.fetchPort(product.input().port(), INPUT);
        routineClass.fetchPort(product.output().port(), OUTPUT);
        write();
        return routineClass.load();
    }

    /** Writes a loop over the results. Within a turn, results are counted from the turn's first. */
    void forResults(int stride, Runnable turn) {
        routineClass.loop(RESULT, product.results(), stride, () -> {
            routineClass.setIndex(AT_OUTPUT, LANE, 1, RESULT, lanes.count());
            turn.run();
        });
    }

    /** Writes a loop over the first terms. Within a turn, and after the last, terms are counted from the turn's first. */
    void forTerms(int count, int stride, Runnable turn) {
        routineClass.loop(TERM, count, stride, () -> {
            Address weights = product.weights();
            routineClass.setIndex(AT_INPUT, LANE, 1, TERM, lanes.count());
            routineClass.setIndex(
                    AT_WEIGHTS,
                    LANE,
                    weights.laneStride(),
                    RESULT,
                    product.resultStep() * weights.stride(),
                    TERM,
                    product.termStep() * weights.stride());
            turn.run();
        });
    }

    /**
     * Pushes what a result's sum starts from, and must not be called within {@link #forTerms}. Without biases that is a
     * negative zero, which changes not even the sign of a zero.
     */
    void pushBias(int result) {
        if (product.biased()) {
            Address weights = product.weights();
            routineClass.setIndex(AT_WEIGHTS, LANE, weights.laneStride(), RESULT, weights.stride());
            pushElement(product.firstBias() + result);
        } else {
            instructions.broadcast(code, () -> code.visitLdcInsn(-0.0));
        }
    }

    void pushWeight(int result, int term) {
        pushElement(result * product.resultStep() + term * product.termStep());
    }

    void pushInput(int term, int lane) {
        push(routineClass.address(INPUT, AT_INPUT, product.input().at(term, lane)), alongResults);
    }

    void store(int result, int lane, Runnable value) {
        instructions.store(
                code, routineClass.address(OUTPUT, AT_OUTPUT, product.output().at(result, lane)), value);
    }

    private void pushElement(int element) {
        push(
                routineClass.address(WEIGHTS, AT_WEIGHTS, product.weights().at(element, 0)),
                product.weights().isShared() && !alongResults);
    }

    private void push(Runnable address, boolean broadcasts) {
        if (broadcasts) {
            instructions.broadcast(code, () -> {
                address.run();
                code.visitInsn(Opcodes.DALOAD);
            });
        } else {
            instructions.load(code, address);
        }
    }
}
