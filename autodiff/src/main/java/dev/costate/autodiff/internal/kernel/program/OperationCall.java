package dev.costate.autodiff.internal.kernel.program;

import dev.costate.autodiff.Operation;

/** Evaluates an {@link Operation} in the active lanes. That may be a user's code, so it must see no made-up inputs. */
public record OperationCall(Operation operation, Address input, int inputWidth, Address output, int outputWidth)
        implements Statement {
    static OperationCall of(Value value, Lanes lanes) {
        Value input = value.operands[0];
        return new OperationCall(
                value.node.operation(), Address.of(input, lanes), input.width, Address.of(value, lanes), value.width);
    }
}
