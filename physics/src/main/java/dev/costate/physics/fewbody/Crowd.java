package dev.costate.physics.fewbody;

import static dev.costate.autodiff.Functions.array;
import static dev.costate.autodiff.Functions.constant;
import static dev.costate.autodiff.Functions.where;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.Functions;
import dev.costate.autodiff.Operation;
import dev.costate.autodiff.internal.Node;
import dev.costate.autodiff.internal.Nodes;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;

/** Many bodies as arrays, on which arithmetic runs as loops. */
final class Crowd {
    /** A body's squared distance from itself, which makes its own pull vanish without any overflow. */
    private static final double FAR = 1e200;

    private final List<Member> members;
    private final List<Expr> coordinates;
    private final Expr indices;

    Crowd(List<Member> members) {
        this.members = members;
        coordinates = IntStream.range(0, 3)
                .mapToObj(axis -> each(member -> member.position().toVec().get(axis)))
                .toList();
        indices = each(member -> constant(member.range.from()));
    }

    Expr each(Function<Member, Expr> value) {
        return array(members.stream().map(value).toList());
    }

    /** Along each axis, from a body to all of these. */
    List<Expr> offsets(Member from) {
        return IntStream.range(0, 3)
                .mapToObj(axis ->
                        coordinates.get(axis).minus(from.position().toVec().get(axis)))
                .toList();
    }

    Expr squaredDistances(Member from) {
        return where(
                indices.equalTo(from.range.from()),
                constant(FAR),
                offsets(from).stream().map(Functions::square).reduce(constant(0), Expr::plus));
    }

    /** The smallest element of an array. */
    static Expr least(Expr array) {
        return array.width() == 1 ? array : Nodes.call(new Least(), Node.of(array));
    }

    private record Least() implements Operation {
        @Override
        public int outputs() {
            return 1;
        }

        @Override
        public void evaluate(double[][] inputs, double[][] outputs, int count) {
            for (int run = 0; run < count; run++) {
                double least = Double.POSITIVE_INFINITY;
                for (double value : inputs[run]) {
                    least = Math.min(least, value);
                }
                outputs[run][0] = least;
            }
        }

        @Override
        public Expr pullback(Expr input, Expr output, Expr cotangent) {
            return input.equalTo(output)
                    .times(cotangent.over(input.equalTo(output).sum()));
        }
    }
}
