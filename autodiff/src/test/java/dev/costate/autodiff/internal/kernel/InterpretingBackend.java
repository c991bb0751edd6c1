package dev.costate.autodiff.internal.kernel;

import dev.costate.autodiff.KernelMode;
import dev.costate.autodiff.internal.LayerShape;
import dev.costate.autodiff.internal.Op;
import dev.costate.autodiff.internal.kernel.backend.Backend;
import dev.costate.autodiff.internal.kernel.backend.KernelCode;
import dev.costate.autodiff.internal.kernel.backend.LaneTransposeRoutine;
import dev.costate.autodiff.internal.kernel.backend.OperationCallRoutine;
import dev.costate.autodiff.internal.kernel.backend.OuterProductRoutine;
import dev.costate.autodiff.internal.kernel.backend.Routine;
import dev.costate.autodiff.internal.kernel.backend.WeightTransposeRoutine;
import dev.costate.autodiff.internal.kernel.program.Address;
import dev.costate.autodiff.internal.kernel.program.BlockOuterSum;
import dev.costate.autodiff.internal.kernel.program.FusedLoop;
import dev.costate.autodiff.internal.kernel.program.KernelProgram;
import dev.costate.autodiff.internal.kernel.program.LaneTranspose;
import dev.costate.autodiff.internal.kernel.program.Lanes;
import dev.costate.autodiff.internal.kernel.program.LayerProduct;
import dev.costate.autodiff.internal.kernel.program.LoopBudget;
import dev.costate.autodiff.internal.kernel.program.OperationCall;
import dev.costate.autodiff.internal.kernel.program.OuterProduct;
import dev.costate.autodiff.internal.kernel.program.RankUpdate;
import dev.costate.autodiff.internal.kernel.program.Statement;
import dev.costate.autodiff.internal.kernel.program.Value;
import dev.costate.autodiff.internal.kernel.program.WeightTranspose;
import dev.costate.autodiff.internal.lower.Arithmetic;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * A back end that interprets statements as their documentation says, from their public data alone. Unlike the bytecode back
 * end, it never cuts a loop, and runs a whole body as one routine.
 */
final class InterpretingBackend implements Backend {
    @Override
    public LoopBudget loopBudget() {
        return new LoopBudget() {
            @Override
            public int cost(Op op) {
                return 1;
            }

            @Override
            public int limit() {
                return Integer.MAX_VALUE;
            }
        };
    }

    @Override
    public KernelCode compile(KernelProgram program, KernelMode mode) {
        return new KernelCode() {
            @Override
            public Routine[] preparation() {
                return new Routine[] {new Interpreter(program.preparation(), program.lanes())};
            }

            @Override
            public Routine[] body() {
                return new Routine[] {new Interpreter(program.body(), program.lanes())};
            }

            @Override
            public int workLength() {
                return program.workLength();
            }

            @Override
            public boolean isVector() {
                return false;
            }

            @Override
            public void recordCalls(double[][] ports, int calls) {}
        };
    }

    private static final class Interpreter extends Routine {
        private final List<Statement> statements;
        private final Lanes lanes;

        Interpreter(List<Statement> statements, Lanes lanes) {
            this.statements = statements;
            this.lanes = lanes;
        }

        @Override
        public void run(double[][] ports, int active) {
            for (Statement statement : statements) {
                if (statement instanceof WeightTranspose transpose) {
                    new WeightTransposeRoutine(transpose).run(ports, active);
                } else if (statement instanceof OuterProduct product) {
                    new OuterProductRoutine(product).run(ports, active);
                } else if (statement instanceof OperationCall call) {
                    new OperationCallRoutine(call, lanes).run(ports, active);
                } else if (statement instanceof BlockOuterSum sum) {
                    addOuterProducts(sum, ports);
                } else if (statement instanceof RankUpdate update) {
                    addOuterProducts(update, ports);
                } else if (statement instanceof LaneTranspose transpose) {
                    new LaneTransposeRoutine(transpose).run(ports, active);
                } else {
                    for (int lane = 0; lane < lanes.count(); lane++) {
                        new OneLane(ports, lanes, lane).run(statement);
                    }
                }
            }
        }

        private void addOuterProducts(BlockOuterSum sum, double[][] ports) {
            LayerShape shape = sum.tiling().shape();
            for (int output = 0; output < shape.outputs(); output++) {
                for (int input = 0; input <= shape.inputs(); input++) {
                    int firstSlot = sum.firstSum() + sum.tiling().index(output, input) * BlockOuterSum.SLOTS;
                    int leftRow = sum.panelRow() + output;
                    int rightRow = sum.panelRow() + shape.outputs() + input;
                    for (int slot = 0; slot < BlockOuterSum.SLOTS; slot++) {
                        ports[sum.sumsPort()][firstSlot + slot] += slotTotal(sum, ports, leftRow, rightRow, slot);
                    }
                }
            }
        }

        private double slotTotal(BlockOuterSum sum, double[][] ports, int leftRow, int rightRow, int slot) {
            double total = 0;
            for (int lane = slot; lane < lanes.count(); lane += BlockOuterSum.SLOTS) {
                for (int stage = 0; stage < sum.panel().stages(); stage++) {
                    double[] panel = ports[sum.panel().port()];
                    int at = stage * sum.panel().stageStep();
                    total = Math.fma(panel[at + lanes.at(leftRow, lane)], panel[at + lanes.at(rightRow, lane)], total);
                }
            }
            return total;
        }

        private void addOuterProducts(RankUpdate update, double[][] ports) {
            double[] panel = ports[update.panel().port()];
            double[] sums = ports[update.sumsPort()];
            for (int term = 0; term < update.panel().stages() * lanes.count(); term++) {
                int rowFactors = update.firstRowFactor()
                        + term / lanes.count() * update.panel().stageStep()
                        + term % lanes.count();
                int columnFactors = update.firstColumnFactor() + term * update.termStep();
                for (int row = 0; row < update.rows(); row++) {
                    for (int column = 0; column < update.columns(); column++) {
                        int at = update.index(row, column);
                        sums[at] = Math.fma(
                                panel[rowFactors + row * lanes.count()], panel[columnFactors + column], sums[at]);
                    }
                }
            }
        }
    }

    /** Runs one loop or product in one lane. */
    private static final class OneLane {
        private final double[][] ports;
        private final Lanes lanes;
        private final int lane;
        private final Map<Value, Double> computed = new HashMap<>();

        OneLane(double[][] ports, Lanes lanes, int lane) {
            this.ports = ports;
            this.lanes = lanes;
            this.lane = lane;
        }

        void run(Statement statement) {
            if (statement instanceof LayerProduct product) {
                for (int result = 0; result < product.results(); result++) {
                    write(product.output(), result, multiply(product, result));
                }
                return;
            }
            FusedLoop loop = (FusedLoop) statement;
            for (int row = 0; row < loop.rows(); row++) {
                for (Value value : loop.values()) {
                    double number = compute(value, row);
                    computed.put(value, number);
                    if (value.isStored()) {
                        write(Address.of(value, lanes), value.width() == 1 ? 0 : row, number);
                    }
                }
            }
        }

        private double multiply(LayerProduct product, int result) {
            int grouped = product.hasLongSums() ? product.terms() - product.terms() % LayerProduct.PARTIAL_SUMS : 0;
            double[] partial = new double[LayerProduct.PARTIAL_SUMS];
            double rest = product.biased() ? read(product.weights(), product.firstBias() + result) : -0.0;
            for (int term = 0; term < product.terms(); term++) {
                double weight = read(product.weights(), result * product.resultStep() + term * product.termStep());
                double input = read(product.input(), term);
                if (term < grouped) {
                    partial[term % partial.length] = Math.fma(weight, input, partial[term % partial.length]);
                } else {
                    rest = Math.fma(weight, input, rest);
                }
            }
            return product.hasLongSums() ? treeSum(partial, 0, partial.length) + rest : rest;
        }

        private static double treeSum(double[] terms, int first, int count) {
            if (count == 1) {
                return terms[first];
            }
            return treeSum(terms, first, count / 2) + treeSum(terms, first + count / 2, count / 2);
        }

        private double compute(Value value, int row) {
            double[] x = value.operands().stream()
                    .mapToDouble(operand -> get(operand, row))
                    .toArray();
            return switch (value.op()) {
                case COPY -> x[0];
                case SUM -> computed.getOrDefault(value, 0.0) + x[0];
                case FMA -> Math.fma(x[0], x[1], x[2]);
                case SELECT_LESS -> x[0] < x[1] ? x[2] : x[3];
                case SELECT_LESS_EQUAL -> x[0] <= x[1] ? x[2] : x[3];
                case SELECT_EQUAL -> x[0] == x[1] ? x[2] : x[3];
                case SHIFT_LEFT -> Double.longBitsToDouble(bits(x[0]) << value.shiftCount());
                case SHIFT_RIGHT -> Double.longBitsToDouble(bits(x[0]) >>> value.shiftCount());
                case BIT_AND -> Double.longBitsToDouble(bits(x[0]) & bits(x[1]));
                case BIT_XOR -> Double.longBitsToDouble(bits(x[0]) ^ bits(x[1]));
                case LIMIT -> Arithmetic.limit(x[0], x[1]);
                case FOLD_ANGLE -> Arithmetic.foldAngle(x[0]);
                default -> Arithmetic.apply(value.op(), x[0], x[x.length - 1]);
            };
        }

        private double get(Value value, int row) {
            if (value.op() == Op.CONSTANT) {
                return value.constant();
            }
            if (computed.containsKey(value)) {
                return computed.get(value);
            }
            return read(Address.of(value, lanes), value.width() == 1 ? 0 : row);
        }

        private double read(Address address, int element) {
            return ports[address.port()][address.at(element, lane)];
        }

        private void write(Address address, int element, double number) {
            ports[address.port()][address.at(element, lane)] = number;
        }

        private static long bits(double number) {
            return Double.doubleToRawLongBits(number);
        }
    }
}
