package dev.costate.autodiff.internal.kernel.x86;

import dev.costate.autodiff.KernelMode;
import dev.costate.autodiff.internal.kernel.backend.BackendRefusal;
import dev.costate.autodiff.internal.kernel.backend.JavaRoutines;
import dev.costate.autodiff.internal.kernel.backend.KernelCode;
import dev.costate.autodiff.internal.kernel.backend.Routine;
import dev.costate.autodiff.internal.kernel.program.BlockOuterSum;
import dev.costate.autodiff.internal.kernel.program.FusedLoop;
import dev.costate.autodiff.internal.kernel.program.KernelProgram;
import dev.costate.autodiff.internal.kernel.program.LaneTranspose;
import dev.costate.autodiff.internal.kernel.program.Lanes;
import dev.costate.autodiff.internal.kernel.program.LayerProduct;
import dev.costate.autodiff.internal.kernel.program.RankUpdate;
import dev.costate.autodiff.internal.kernel.program.Statement;
import java.util.ArrayList;
import java.util.List;

/** A program as machine code. Each run of statements between two that Java has to carry out is one routine, and so one call. */
final class X86Code implements KernelCode {
    private final InstructionSet set;
    private final KernelProgram program;
    private final int width;
    private final Routine[] preparation;
    private final Routine[] body;
    private int workLength;

    X86Code(InstructionSet set, KernelProgram program, KernelMode mode) {
        this.set = set;
        this.program = program;
        width = mode == KernelMode.SCALAR ? 1 : set.width;
        workLength = program.workLength();
        preparation = compile(program.preparation(), false);
        body = compile(program.body(), true);
    }

    private Routine[] compile(List<Statement> statements, boolean isBody) {
        List<Routine> routines = new ArrayList<>();
        List<Statement> waiting = new ArrayList<>();
        for (Statement statement : statements) {
            Routine inJava = JavaRoutines.of(statement, program.lanes());
            if (inJava == null) {
                waiting.add(statement);
                continue;
            }
            if (!waiting.isEmpty()) {
                routines.add(emit(waiting, false));
                waiting.clear();
            }
            routines.add(inJava);
        }
        if (!waiting.isEmpty()) {
            routines.add(emit(waiting, isBody && routines.isEmpty()));
        }
        return routines.toArray(new Routine[0]);
    }

    private Routine emit(List<Statement> statements, boolean isWholeBody) {
        var frame = new RoutineFrame(set, width, program, statements, isWholeBody);
        for (Statement statement : statements) {
            emit(frame, statement);
        }
        Routine routine = frame.finish();
        workLength = Math.max(workLength, frame.workLength());
        return routine;
    }

    private static void emit(RoutineFrame frame, Statement statement) {
        if (statement instanceof FusedLoop loop) {
            new LoopEmitter(frame, loop).emit();
        } else if (statement instanceof LayerProduct product && product.hasLongSums()) {
            new LongSumEmitter(frame, product).emit();
        } else if (statement instanceof LayerProduct product) {
            TileEmitter.emit(frame, MatrixProduct.of(product, frame.lanes));
        } else if (statement instanceof RankUpdate update) {
            TileEmitter.emit(frame, MatrixProduct.of(update, frame.lanes));
        } else if (statement instanceof BlockOuterSum sum) {
            new OuterSumEmitter(frame, sum).emit();
        } else if (statement instanceof LaneTranspose transpose) {
            new TransposeEmitter(frame, transpose).emit();
        } else {
            throw new BackendRefusal("No machine code is written for " + statement);
        }
    }

    @Override
    public Routine[] preparation() {
        return preparation;
    }

    @Override
    public Routine[] body() {
        return body;
    }

    @Override
    public int workLength() {
        return workLength;
    }

    /** A single run fills vectors only if it has arrays to loop over. */
    @Override
    public boolean isVector() {
        if (width == 1 || program.lanes() == Lanes.BLOCK) {
            return width > 1;
        }
        for (Statement statement : program.body()) {
            if (statement instanceof LayerProduct product && product.results() >= Lanes.WIDEST_VECTOR) {
                return true;
            }
            if (statement instanceof FusedLoop loop && loop.rows() >= Lanes.WIDEST_VECTOR) {
                return true;
            }
        }
        return false;
    }

    @Override
    public void recordCalls(double[][] ports, int calls) {}
}
