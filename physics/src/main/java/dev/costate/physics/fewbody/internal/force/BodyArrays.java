package dev.costate.physics.fewbody.internal.force;

import static dev.costate.autodiff.Functions.array;
import static dev.costate.autodiff.Functions.constant;
import static dev.costate.autodiff.Functions.where;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.Expressions;
import dev.costate.autodiff.Functions;
import dev.costate.autodiff.Operation;
import dev.costate.autodiff.Vec;
import dev.costate.physics.fewbody.Member;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.IntStream;

/** Many bodies as arrays, on which arithmetic runs as loops. Bodies are named by their index in the system. */
public final class BodyArrays {
    /** With more bodies than this, forces between all pairs run as loops. */
    public static final int MOST_BODIES_UNROLLED = 12;

    /** A body's squared distance from itself, which makes its own pull vanish without any overflow. */
    private static final double FAR = 1e200;

    private final List<Member> all;
    private final List<Member> included = new ArrayList<>();
    private final List<Expr> coordinates = new ArrayList<>();
    private final Expr indices;

    /** The arrays have an element for each body that passes the filter. At least one must. */
    public BodyArrays(List<Member> all, Predicate<Member> filter) {
        this.all = all;
        List<Expr> includedIndices = new ArrayList<>();
        for (int body = 0; body < all.size(); body++) {
            if (filter.test(all.get(body))) {
                included.add(all.get(body));
                includedIndices.add(constant(body));
            }
        }
        indices = array(includedIndices);
        coordinates.add(each(member -> member.position().x()));
        coordinates.add(each(member -> member.position().y()));
        coordinates.add(each(member -> member.position().z()));
    }

    public Expr each(Function<Member, Expr> value) {
        return array(included.stream().map(value).toList());
    }

    /** For each axis, the array of the offsets from one body to the included ones. */
    List<Expr> offsets(int body) {
        Vec from = all.get(body).position().toVec();
        return IntStream.range(0, 3)
                .mapToObj(axis -> coordinates.get(axis).minus(from.get(axis)))
                .toList();
    }

    public Expr squaredDistances(int body) {
        Expr squared = offsets(body).stream().map(Functions::square).reduce(constant(0), Expr::plus);
        return where(indices.equalTo(body), constant(FAR), squared);
    }

    /** The smallest element of an array. */
    public static Expr least(Expr array) {
        return array.width() == 1 ? array : Expressions.applyToArray(new Least(), array);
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
