package dev.costate.autodiff;

import static dev.costate.autodiff.Functions.constant;
import static dev.costate.autodiff.Functions.sqrt;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.function.BinaryOperator;
import java.util.function.IntFunction;
import java.util.function.UnaryOperator;

/** An immutable vector of scalar expressions. */
public final class Vec implements Iterable<Expr>, Serializable {
    private final List<Expr> elements;

    private Vec(List<Expr> elements) {
        for (Expr element : elements) {
            if (element.width() != 1) {
                throw new IllegalArgumentException("A vector holds scalars, not an array of " + element.width());
            }
        }
        this.elements = elements;
    }

    public static Vec of(Expr... elements) {
        return new Vec(List.of(elements));
    }

    public static Vec of(List<? extends Expr> elements) {
        return new Vec(List.copyOf(elements));
    }

    public static Vec constants(double... values) {
        return generate(values.length, i -> constant(values[i]));
    }

    public static Vec generate(int size, IntFunction<? extends Expr> element) {
        List<Expr> elements = new ArrayList<>(size);
        for (int i = 0; i < size; i++) {
            elements.add(element.apply(i));
        }
        return of(elements);
    }

    public int size() {
        return elements.size();
    }

    public Expr get(int index) {
        return elements.get(index);
    }

    public List<Expr> toList() {
        return elements;
    }

    @Override
    public Iterator<Expr> iterator() {
        return elements.iterator();
    }

    public Vec map(UnaryOperator<Expr> function) {
        return generate(size(), i -> function.apply(get(i)));
    }

    public Vec plus(Vec other) {
        return zip(other, Expr::plus);
    }

    public Vec minus(Vec other) {
        return zip(other, Expr::minus);
    }

    public Vec times(Expr factor) {
        return map(factor::times);
    }

    public Vec times(double factor) {
        return times(constant(factor));
    }

    public Expr dot(Vec other) {
        return zip(other, Expr::times).sum();
    }

    public Expr sum() {
        Expr sum = constant(0);
        for (Expr element : elements) {
            sum = sum.plus(element);
        }
        return sum;
    }

    /** The Euclidean norm. Its derivative at the origin is taken as zero. */
    public Expr norm() {
        return sqrt(dot(this));
    }

    /** This vector's elements followed by the other's. */
    public Vec concat(Vec other) {
        return generate(size() + other.size(), i -> i < size() ? get(i) : other.get(i - size()));
    }

    private Vec zip(Vec other, BinaryOperator<Expr> function) {
        if (other.size() != size()) {
            throw new IllegalArgumentException("Vectors of sizes " + size() + " and " + other.size() + " do not match");
        }
        return generate(size(), i -> function.apply(get(i), other.get(i)));
    }
}
