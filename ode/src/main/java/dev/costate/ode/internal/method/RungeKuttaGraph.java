package dev.costate.ode.internal.method;

import static dev.costate.autodiff.Functions.array;
import static dev.costate.autodiff.Functions.constant;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.Expressions;
import dev.costate.autodiff.Vec;
import dev.costate.ode.internal.step.Equations;
import dev.costate.ode.internal.step.StepGraph;
import dev.costate.ode.internal.tableau.Tableau;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** A Runge-Kutta step as a graph, with the rates written out at each of its stages. */
final class RungeKuttaGraph implements StepGraph {
    /** Turns the array of a stage's rates into that of its slopes. */
    interface SlopeRule {
        Expr slope(int stage, Expr rates);
    }

    private final Tableau tableau;
    private final StepFormulas formulas;

    /** The formulas have no slopes yet, and gain them here. */
    RungeKuttaGraph(Tableau tableau, Equations equations, StepFormulas formulas, List<Expr> rowRates, SlopeRule rule) {
        this.tableau = tableau;
        this.formulas = formulas;
        for (int stage = 0; stage < tableau.stages().size(); stage++) {
            List<Expr> point = stage == 0
                    ? List.of(formulas.state)
                    : formulas.advanced(tableau.stages().get(stage));
            Expr time = formulas.timeAt(tableau.nodes()[stage]);
            formulas.addSlope(rule.slope(stage, array(at(equations, rowRates, time, elements(point)))));
        }
    }

    @Override
    public List<Expr> solution() {
        return elements(formulas.advanced(tableau.solution()));
    }

    @Override
    public List<Expr> interpolant(Expr time) {
        Expr fraction = time.minus(formulas.start).over(formulas.step).minus(tableau.centre());
        List<Expr> sums = new ArrayList<>(Collections.nCopies(formulas.groups.size(), constant(0)));
        for (int power = tableau.degree(); power >= 0; power--) {
            List<Expr> coefficients = formulas.increments(tableau.powers().get(power));
            for (int group = 0; group < sums.size(); group++) {
                sums.set(group, sums.get(group).times(fraction).plus(coefficients.get(group)));
            }
        }
        for (int group = 0; group < sums.size(); group++) {
            sums.set(group, formulas.groups.get(group).of(formulas.state).plus(sums.get(group)));
        }
        return elements(sums);
    }

    /** The scalars of some arrays, one array after the other. */
    static List<Expr> elements(List<Expr> arrays) {
        List<Expr> elements = new ArrayList<>();
        for (Expr rows : arrays) {
            elements.addAll(Vec.generate(rows.width(), rows::get).toList());
        }
        return elements;
    }

    /** Expressions in a system's time and states, at another time and point. */
    static List<Expr> at(Equations equations, List<Expr> expressions, Expr time, List<Expr> point) {
        Map<Expr, Expr> values = new HashMap<>(Map.of(equations.time(), time));
        for (int row = 0; row < equations.states().size(); row++) {
            values.put(equations.states().get(row), point.get(row));
        }
        return Expressions.substitute(expressions, values);
    }
}
