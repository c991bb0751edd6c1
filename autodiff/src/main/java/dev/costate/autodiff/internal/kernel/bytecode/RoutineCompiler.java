package dev.costate.autodiff.internal.kernel.bytecode;

import dev.costate.autodiff.internal.Op;
import dev.costate.autodiff.internal.kernel.backend.JavaRoutines;
import dev.costate.autodiff.internal.kernel.backend.LaneTransposeRoutine;
import dev.costate.autodiff.internal.kernel.backend.Routine;
import dev.costate.autodiff.internal.kernel.program.BlockOuterSum;
import dev.costate.autodiff.internal.kernel.program.FusedLoop;
import dev.costate.autodiff.internal.kernel.program.KernelProgram;
import dev.costate.autodiff.internal.kernel.program.LaneTranspose;
import dev.costate.autodiff.internal.kernel.program.Lanes;
import dev.costate.autodiff.internal.kernel.program.LayerProduct;
import dev.costate.autodiff.internal.kernel.program.RankUpdate;
import dev.costate.autodiff.internal.kernel.program.Statement;
import dev.costate.autodiff.internal.kernel.program.Value;
import java.util.List;

/** Makes the scalar routine of each statement of a program, and the SIMD routine of each statement that has one. */
final class RoutineCompiler {
    /** In a single run, the gradient of a smaller layer gains nothing from SIMD code. */
    private static final int LEAST_WEIGHTS_IN_VECTORS = 64;

    private final KernelProgram program;
    private final Lanes lanes;

    RoutineCompiler(KernelProgram program) {
        this.program = program;
        lanes = program.lanes();
    }

    int workLength() {
        return program.workLength();
    }

    Routine[] preparation() {
        return scalarRoutines(program.preparation());
    }

    Routine[] scalarBody() {
        return scalarRoutines(program.body());
    }

    /**
     * A copy of the scalar body in which each statement that has a SIMD routine has that instead. The vector module must be
     * loaded.
     */
    Routine[] vectorBody(Routine[] scalarBody) {
        Routine[] routines = scalarBody.clone();
        for (int i = 0; i < routines.length; i++) {
            Statement statement = program.body().get(i);
            if (fillsVectors(statement)) {
                routines[i] = generate(statement, new VectorInstructions(program.workPort()));
            }
        }
        return routines;
    }

    /** Whether SIMD code is worth loading the vector module for. */
    boolean gainsFromSimd() {
        if (lanes == Lanes.BLOCK) {
            return true;
        }
        for (Statement statement : program.body()) {
            if (fillsVectors(statement)) {
                return true;
            }
        }
        return false;
    }

    /** Whether a statement has enough to fill vectors with: the lanes of a block, or neighbouring rows of a single run. */
    private boolean fillsVectors(Statement statement) {
        if (statement instanceof FusedLoop loop) {
            return lanes == Lanes.BLOCK || fillsVectorsWithRows(loop);
        }
        if (statement instanceof LayerProduct product) {
            return lanes == Lanes.BLOCK || (product.resultStep() == 1 && product.results() >= Lanes.WIDEST_VECTOR);
        }
        if (statement instanceof RankUpdate update) {
            return update.rows() * update.columns() >= LEAST_WEIGHTS_IN_VECTORS;
        }
        return statement instanceof BlockOuterSum;
    }

    /** A sum must add its rows in order, and angles are folded by lane, so neither can span rows. */
    private static boolean fillsVectorsWithRows(FusedLoop loop) {
        if (loop.rows() < Lanes.WIDEST_VECTOR || loop.hasSum()) {
            return false;
        }
        for (Value value : loop.values()) {
            if (value.op() == Op.FOLD_ANGLE) {
                return false;
            }
        }
        return true;
    }

    private Routine[] scalarRoutines(List<Statement> statements) {
        Routine[] routines = new Routine[statements.size()];
        for (int i = 0; i < routines.length; i++) {
            routines[i] = scalarRoutine(statements.get(i));
        }
        return routines;
    }

    private Routine scalarRoutine(Statement statement) {
        if (statement instanceof LaneTranspose transpose) {
            return new LaneTransposeRoutine(transpose);
        }
        Routine written = JavaRoutines.of(statement, lanes);
        return written == null ? generate(statement, new ScalarInstructions()) : written;
    }

    private Routine generate(Statement statement, Instructions instructions) {
        if (statement instanceof FusedLoop loop) {
            return new LoopWriter(loop, lanes, instructions).load();
        }
        if (statement instanceof LayerProduct product) {
            return ProductWriter.of(product, lanes, instructions).load();
        }
        if (statement instanceof BlockOuterSum sum) {
            return new OuterSumWriter(sum, instructions).load();
        }
        if (statement instanceof RankUpdate update) {
            return new RankUpdateWriter(update, lanes, instructions).load();
        }
        throw new IllegalStateException("No bytecode is generated for " + statement);
    }
}
