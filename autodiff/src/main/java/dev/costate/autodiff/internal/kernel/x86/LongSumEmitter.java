package dev.costate.autodiff.internal.kernel.x86;

import dev.costate.autodiff.internal.kernel.program.Address;
import dev.costate.autodiff.internal.kernel.program.Lanes;
import dev.costate.autodiff.internal.kernel.program.LayerProduct;

/** Writes a product with few results and many terms, in the order that {@link LayerProduct#hasLongSums} lays down. */
final class LongSumEmitter {
    private static final int SUMS = LayerProduct.PARTIAL_SUMS;

    // The vector registers after those of the partial sums.
    private static final int REST = SUMS;
    private static final int WEIGHT = SUMS + 1;

    private static final Register WEIGHTS = Register.R8;
    private static final Register INPUT = Register.RDX;
    private static final Register OUTPUT = Register.RCX;

    private final RoutineFrame frame;
    private final VectorAssembler vectors;
    private final LayerProduct product;

    /** How many lanes a vector holds. */
    private final int width;

    /** How many neighbouring partial sums a vector holds, which is more than one only in a single run. */
    private final int sumsInVector;

    LongSumEmitter(RoutineFrame frame, LayerProduct product) {
        this.frame = frame;
        this.product = product;
        vectors = frame.vectors;
        width = frame.lanes == Lanes.ONE ? 1 : frame.width;
        boolean termsLieTogether = product.termStep() * product.weights().stride() == 1;
        sumsInVector = frame.lanes == Lanes.ONE && termsLieTogether ? frame.width : 1;
    }

    void emit() {
        frame.point(WEIGHTS, product.weights().port(), product.weights().offset());
        frame.point(INPUT, product.input().port(), product.input().offset());
        frame.point(OUTPUT, product.output().port(), product.output().offset());
        PointerLoop overLanes = PointerLoop.open(frame.asm, frame.lanes.count() / width)
                .moving(WEIGHTS, width * product.weights().laneStride())
                .moving(INPUT, width)
                .moving(OUTPUT, width);
        for (int result = 0; result < product.results(); result++) {
            addGroups(result);
            addRest(result);
            vectors.apply(VectorOp.ADD, width, 0, 0, REST);
            vectors.store(width, OUTPUT.plus(result * product.output().stride() * Double.BYTES), 0);
        }
        overLanes.close();
    }

    /** Leaves the total of the whole groups of terms in register 0. */
    private void addGroups(int result) {
        for (int sum = 0; sum < SUMS; sum += sumsInVector) {
            vectors.clear(sum);
        }
        PointerLoop overGroups = PointerLoop.openInnermost(frame.asm, product.terms() / SUMS)
                .moving(WEIGHTS, SUMS * product.termStep() * product.weights().stride())
                .moving(INPUT, SUMS * product.input().stride());
        for (int sum = 0; sum < SUMS; sum += sumsInVector) {
            addTerm(result, sum, sum, width * sumsInVector);
        }
        overGroups.close();
        if (sumsInVector > 1) {
            separateSums();
        }
        for (int distance = 1; distance < SUMS; distance *= 2) {
            for (int sum = 0; sum < SUMS; sum += 2 * distance) {
                vectors.apply(VectorOp.ADD, width, sum, sum, sum + distance);
            }
        }
    }

    /** Moves each partial sum from its place in a vector to a register of its own. */
    private void separateSums() {
        Memory place = frame.spillArea(0, SUMS * Double.BYTES);
        for (int sum = 0; sum < SUMS; sum += sumsInVector) {
            vectors.store(sumsInVector, place.plus(sum * Double.BYTES), sum);
        }
        for (int sum = 0; sum < SUMS; sum++) {
            vectors.load(1, sum, place.plus(sum * Double.BYTES));
        }
    }

    private void addRest(int result) {
        Memory start = product.biased() ? weight(product.firstBias() + result) : frame.constants.of(-0.0);
        vectors.load(width, REST, start);
        for (int term = product.terms() / SUMS * SUMS; term < product.terms(); term++) {
            addTerm(result, term, REST, width);
        }
    }

    private void addTerm(int result, int term, int sum, int elements) {
        vectors.load(elements, WEIGHT, weight(result * product.resultStep() + term * product.termStep()));
        vectors.apply(
                VectorOp.FMA_231,
                elements,
                sum,
                WEIGHT,
                INPUT.plus(term * product.input().stride() * Double.BYTES));
    }

    private Memory weight(int element) {
        Address weights = product.weights();
        return WEIGHTS.plus(element * weights.stride() * Double.BYTES).broadcastIf(weights.isShared() && width > 1);
    }
}
