package dev.costate.autodiff.internal.kernel.program;

/**
 * One piece of a {@link KernelProgram}. It reads its operands from ports and leaves its results in ports, so neighbouring
 * statements may be compiled apart or together, and by different means.
 */
public sealed interface Statement
        permits FusedLoop,
                LayerProduct,
                WeightTranspose,
                OuterProduct,
                OperationCall,
                BlockOuterSum,
                RankUpdate,
                LaneTranspose {}
