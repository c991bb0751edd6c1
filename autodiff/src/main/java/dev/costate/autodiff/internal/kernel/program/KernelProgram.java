package dev.costate.autodiff.internal.kernel.program;

import dev.costate.autodiff.internal.ExprNode;
import java.util.ArrayList;
import java.util.List;

/**
 * What a kernel computes, as statements on numbered ports. A port is an array of doubles. After the ports that the caller
 * binds comes the work array, which holds the values that pass from one statement to another.
 *
 * @param preparation the statements that read only fixed and shared ports, and so need not run in every call
 * @param body the statements that run in every call, in order
 * @param workPort the number of the work array's port, which is the last
 * @param preparedLength how many elements at the start of the work array the preparation uses. The body writes only past them.
 * @param workLength how many elements the work array has
 */
public record KernelProgram(
        Lanes lanes,
        List<Statement> preparation,
        List<Statement> body,
        int workPort,
        int preparedLength,
        int workLength) {
    /**
     * How many rows at the start of a scheduled program's work array hold no value, so that a back end may pass arguments in
     * them. In a single run, these rows and the room before {@link Lanes#ORIGIN} together hold one vector.
     */
    public static final int SCRATCH_ROWS = 2;

    /**
     * Orders a lowered graph into statements, and gives each value its place.
     *
     * @param results the lowered form of each node of the output ports, in order
     */
    public static KernelProgram schedule(
            Lanes lanes, List<PortContents> ports, List<ExprNode> results, LoopBudget budget) {
        LoopScheduler scheduler = new LoopScheduler(ValueBuilder.build(lanes, ports, results), budget);
        int workPort = ports.size();
        var allocator = new RowAllocator(scheduler.groups(), workPort);
        int preparedRows = allocator.allocate(scheduler.preparation());
        int workRows = allocator.allocate(scheduler.body());
        return new KernelProgram(
                lanes,
                statements(scheduler.preparation(), lanes),
                statements(scheduler.body(), lanes),
                workPort,
                lanes.at(preparedRows, 0),
                lanes.at(workRows, 0));
    }

    /** A program of statements that were put together by hand, and that need no preparation and no work array. */
    public static KernelProgram of(Lanes lanes, int portCount, List<Statement> body) {
        return new KernelProgram(lanes, List.of(), List.copyOf(body), portCount, 0, 0);
    }

    private static List<Statement> statements(List<List<Value>> groups, Lanes lanes) {
        List<Statement> statements = new ArrayList<>();
        for (List<Value> group : groups) {
            Value first = group.get(0);
            statements.add(
                    switch (first.op) {
                        case DENSE, TRANSPOSED -> LayerProduct.of(first, lanes);
                        case BY_INPUT -> WeightTranspose.of(first);
                        case OUTER -> OuterProduct.of(first, lanes);
                        case CALL -> OperationCall.of(first, lanes);
                        default -> new FusedLoop(List.copyOf(group));
                    });
        }
        return List.copyOf(statements);
    }
}
