package dev.costate.autodiff.internal.kernel.gradient;

import dev.costate.autodiff.internal.LayerShape;
import dev.costate.autodiff.internal.kernel.program.LaneTranspose;
import dev.costate.autodiff.internal.kernel.program.Lanes;
import dev.costate.autodiff.internal.kernel.program.Panel;
import dev.costate.autodiff.internal.kernel.program.RankUpdate;
import dev.costate.autodiff.internal.kernel.program.Statement;
import java.util.ArrayList;
import java.util.List;

/**
 * One sum for each weight, as suits a single run or a wide layer. A vector holds neighbours along the layer's longer side. That
 * side is cut into strips, so that the factors of a strip stay in the cache while all its rows read them.
 */
final class StripSums implements LayerSums {
    /** With the 96 terms of a typical step, the factors of this many columns take 144 kB. */
    private static final int STRIP_COLUMNS = 192;

    private final LayerShape shape;

    /** Whether the columns are the outputs. Otherwise they are the inputs and the bias. */
    private final boolean isTall;

    private final List<RankUpdate> strips = new ArrayList<>();
    private final List<Statement> statements = new ArrayList<>();
    private int length;

    /**
     * Lays out the strips.
     *
     * @param panelRow the row at which the first stage's left factor starts
     * @param spare the index in the panel of room for the transposed factors of one strip
     */
    StripSums(LayerShape shape, Lanes lanes, Panel panel, int panelRow, int spare, int sumsPort, int firstSum) {
        this.shape = shape;
        isTall = shape.outputs() >= shape.inputs();
        int left = lanes.at(panelRow, 0);
        int right = lanes.at(panelRow + shape.outputs(), 0);
        int rows = isTall ? shape.inputs() + 1 : shape.outputs();
        int columns = isTall ? shape.outputs() : shape.inputs() + 1;
        for (int first = 0; first < columns; first += STRIP_COLUMNS) {
            int width = Math.min(STRIP_COLUMNS, columns - first);
            int columnFactors = (isTall ? left : right) + first * lanes.count();
            int termStep = panel.stageStep();
            if (lanes == Lanes.BLOCK) {
                var transpose = new LaneTranspose(panel, columnFactors, width, spare);
                statements.add(transpose);
                columnFactors = spare;
                termStep = transpose.pitch();
            }
            var strip = new RankUpdate(
                    rows, width, panel, isTall ? right : left, columnFactors, termStep, sumsPort, firstSum + length);
            strips.add(strip);
            statements.add(strip);
            length += strip.sumsLength();
        }
    }

    @Override
    public List<Statement> statements() {
        return statements;
    }

    @Override
    public int length() {
        return length;
    }

    @Override
    public void addTo(double[] gradient, int target, double[] sums) {
        int firstColumn = 0;
        for (RankUpdate strip : strips) {
            if (isTall) {
                addOutputs(strip, firstColumn, gradient, target, sums);
            } else {
                addInputs(strip, firstColumn, gradient, target, sums);
            }
            firstColumn += strip.columns();
        }
    }

    private void addOutputs(RankUpdate strip, int firstOutput, double[] gradient, int target, double[] sums) {
        int pitch = strip.pitch();
        for (int column = 0; column < strip.columns(); column++) {
            int output = firstOutput + column;
            int from = strip.index(0, column);
            int to = target + LayerSums.place(shape, output, 0);
            for (int input = 0; input < shape.inputs(); input++) {
                gradient[to + input] += sums[from + input * pitch];
            }
            if (shape.biased()) {
                gradient[target + LayerSums.place(shape, output, shape.inputs())] +=
                        sums[from + shape.inputs() * pitch];
            }
        }
    }

    private void addInputs(RankUpdate strip, int firstInput, double[] gradient, int target, double[] sums) {
        int columns = Math.min(strip.columns(), LayerSums.weightedInputs(shape) - firstInput);
        for (int output = 0; output < shape.outputs(); output++) {
            int from = strip.index(output, 0);
            for (int column = 0; column < columns; column++) {
                gradient[target + LayerSums.place(shape, output, firstInput + column)] += sums[from + column];
            }
        }
    }
}
