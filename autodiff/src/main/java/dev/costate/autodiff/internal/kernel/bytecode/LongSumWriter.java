package dev.costate.autodiff.internal.kernel.bytecode;

import dev.costate.autodiff.internal.Op;
import dev.costate.autodiff.internal.kernel.program.Lanes;
import dev.costate.autodiff.internal.kernel.program.LayerProduct;

/** Writes a product with few results and many terms, in the order that {@link LayerProduct#hasLongSums} lays down. */
final class LongSumWriter extends ProductWriter {
    private static final int SUMS = LayerProduct.PARTIAL_SUMS;

    /** The register that sums the bias and the terms after the last whole group. */
    private static final int REST = SUMS;

    LongSumWriter(LayerProduct product, Lanes lanes, Instructions instructions) {
        super(product, lanes, instructions, instructions.width());
    }

    @Override
    void write() {
        forResults(1, () -> {
            for (int sum = 0; sum < SUMS; sum++) {
                instructions.broadcast(code, () -> code.visitLdcInsn(0.0));
                registers.assign(sum);
            }
            pushBias(0);
            registers.assign(REST);
            forTerms(product.terms() / SUMS * SUMS, SUMS, () -> {
                for (int term = 0; term < SUMS; term++) {
                    addTerm(term, term);
                }
            });
            for (int term = 0; term < product.terms() % SUMS; term++) {
                addTerm(SUMS + term, REST);
            }
            store(0, 0, () -> {
                pushTree(0, SUMS);
                registers.push(REST);
                instructions.combine(code, Op.ADD);
            });
        });
    }

    private void addTerm(int term, int sum) {
        pushWeight(0, term);
        pushInput(term, 0);
        registers.push(sum);
        instructions.combine(code, Op.FMA);
        registers.assign(sum);
    }

    private void pushTree(int first, int count) {
        if (count == 1) {
            registers.push(first);
        } else {
            pushTree(first, count / 2);
            pushTree(first + count / 2, count / 2);
            instructions.combine(code, Op.ADD);
        }
    }
}
