package dev.costate.ode;

import dev.costate.ode.internal.method.BuiltInMethod;
import dev.costate.ode.internal.method.ExplicitMethod;
import java.io.Serializable;

/** An integration method. Only Costate implements this interface. */
public interface Method extends Serializable {
    /** Tsitouras's explicit pair of order 5(4). The default. */
    static Method tsit5() {
        return named("tsit5");
    }

    /** The Bogacki-Shampine pair of order 3(2). Choose it at tolerances of 1e-3 and looser, or between frequent ticks. */
    static Method bosh3() {
        return named("bosh3");
    }

    /** The Dormand-Prince pair of order 5(4). Choose it to compare with other software. */
    static Method dopri5() {
        return named("dopri5");
    }

    /** Verner's pair of order 7(6). Choose it at tolerances from 1e-7 to 1e-10. */
    static Method vern7() {
        return named("vern7");
    }

    /** Verner's pair of order 9(8). Choose it at tolerances of 1e-10 and tighter. */
    static Method vern9() {
        return named("vern9");
    }

    /**
     * An explicit pair of order 4(3) whose stable steps are two and a half times as long as those of {@link #tsit5}, for ten stages in place of
     * six. Choose it at tolerances of 1e-2 and looser when a fast, well damped part such as an actuator bounds the steps.
     */
    static Method stable4() {
        return named("stable4");
    }

    /** Rodas5P, an L-stable Rosenbrock method of order 5(4) on the exact Jacobian. Choose it for stiff problems. */
    static Method rodas() {
        return named("rodas");
    }

    /** A Runge-Kutta-Nystrom pair of order 12(10). Choose it for orbits at tight tolerances. Forces may not depend on velocities. */
    static Method rkn12() {
        return named("rkn12");
    }

    /** Euler's method, with a fixed step. */
    static Method euler() {
        return named("euler");
    }

    /** Heun's method of order 2, with a fixed step. */
    static Method heun() {
        return named("heun");
    }

    /** The classical method of order 4, with a fixed step. */
    static Method rk4() {
        return named("rk4");
    }

    /** Kutta's 3/8 rule of order 4, with a fixed step. */
    static Method rk38() {
        return named("rk38");
    }

    /** Kick-drift-kick of order 2: symplectic, with a fixed step. Forces may not depend on velocities. */
    static Method leapfrog() {
        return named("leapfrog");
    }

    /** McLachlan and Atela's method of order 5, used like {@link #leapfrog}. Choose it for very long orbits. */
    static Method mcate5() {
        return named("mcate5");
    }

    /** Yoshida's method of order 6, used like {@link #leapfrog}. Choose it when the steps must be reversible too. */
    static Method yoshida6() {
        return named("yoshida6");
    }

    /** The method that a model file means by this name. */
    static Method named(String name) {
        return BuiltInMethod.named(name);
    }

    /**
     * An explicit fixed-step method from its Butcher tableau. Its order is found from the coefficients, and it gets an
     * interpolant to match. Rows of {@code a} may leave out their trailing zeros.
     */
    static Method rungeKutta(String name, double[][] a, double[] b, double[] c) {
        return ExplicitMethod.of(name, a, b, null, c);
    }

    /**
     * An adaptive pair from its Butcher tableau: {@code b} advances the solution, and {@code embedded} checks it. A last
     * stage that equals the solution is used again as the first of the next step.
     */
    static Method rungeKutta(String name, double[][] a, double[] b, double[] embedded, double[] c) {
        return ExplicitMethod.of(name, a, b, embedded, c);
    }

    String name();

    /** The order of the solution that it advances. */
    int order();

    /** Between the ends of one step of size h, the error shrinks as h to the power of this plus 1.  */
    int interpolantOrder();

    /** Whether it can choose its own steps. If not, it needs {@link Solver#fixedStep}. */
    boolean isAdaptive();
}
