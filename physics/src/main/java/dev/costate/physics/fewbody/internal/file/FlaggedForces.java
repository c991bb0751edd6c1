package dev.costate.physics.fewbody.internal.file;

import dev.costate.physics.fewbody.Coupling;
import dev.costate.physics.fewbody.Force;
import dev.costate.physics.fewbody.Forces;
import dev.costate.physics.fewbody.PairForce;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.DoubleStream;

/** The forces that a file's flags ask for. */
final class FlaggedForces {
    private final FlagSet flags;
    private final FlagSet gwave;
    private final boolean full;
    private final List<Force> forces = new ArrayList<>();

    private FlaggedForces(FlagSet flags, FlagSet gwave, boolean full) {
        this.flags = flags;
        this.gwave = gwave;
        this.full = full && !gwave.any("ISO BMP BQP");
    }

    static List<Force> of(FlagSet flags, FlagSet gwave, SystemType type) {
        var chosen = new FlaggedForces(flags, gwave, type.full());
        chosen.addGravity();
        chosen.addTides();
        chosen.forces.addAll(WaveSections.between(gwave));
        return chosen.forces;
    }

    private void addGravity() {
        add("NG", newtonian());
        add("EIH", Forces.einsteinInfeldHoffmann());
        // The EIH equations hold the first order already.
        boolean firstOrder = flags.any("PN PNH PNQ") && !flags.any("EIH");
        double[] orders = DoubleStream.of(
                        firstOrder ? 1 : 0,
                        flags.any("P2") ? 2 : 0,
                        flags.any("RRB") ? 2.5 : 0,
                        flags.any("P3") ? 3 : 0,
                        flags.any("P35") ? 3.5 : 0)
                .filter(order -> order > 0)
                .toArray();
        Coupling coupling = coupling("PNH");
        if (orders.length > 0) {
            forces.add(Forces.postNewtonian(orders).coupled(coupling));
        }
        if (!flags.any("RRB")) {
            add("RR", Forces.radiationReaction().coupled(coupling));
        }
        if ((flags.any("PNQ") || gwave.any("PN1"))
                && !flags.any("EIH")
                && (coupling == Coupling.BINARIES || !firstOrder)) {
            forces.add(Forces.postNewtonian(1).coupled(Coupling.BINARY_BINARY));
        }
        add("SO", Forces.spinOrbit().coupled(coupling));
        add("SO", Forces.spinPrecession(1).coupled(coupling));
        add("SS", Forces.spinSpin().coupled(coupling));
        add("SS", Forces.spinPrecession(1.5).coupled(coupling));
    }

    private Force newtonian() {
        if (gwave.any("ISO")) {
            return Forces.newtonian().coupled(Coupling.BINARIES);
        }
        if (gwave.any("BMP BQP")) {
            return Forces.newtonian().coupled(Coupling.HIERARCHICAL);
        }
        return Forces.newtonian();
    }

    private void addTides() {
        add("SD SDH", withChosenTorques(Forces.spinDistortion()).coupled(coupling("SDH")));
        add("TD TDH", Forces.tidalDistortion().coupled(coupling("TDH")));
        add("TF TFH", withChosenTorques(Forces.tidalFriction()).coupled(coupling("TFH")));
        add("TD3", Forces.threeBodyTides());
        add("PQM", withChosenTorques(Forces.quadrupoleMonopole()).coupled(coupling("")));
        add("PQQ", withChosenTorques(Forces.quadrupoleQuadrupole()).coupled(coupling("")));
    }

    private void add(String anyOf, Force force) {
        if (flags.any(anyOf)) {
            forces.add(force);
        }
    }

    private Coupling coupling(String hierarchicalFlag) {
        if (flags.any(hierarchicalFlag) && !gwave.any("ISO")) {
            return Coupling.HIERARCHICAL;
        }
        return full ? Coupling.FULL : Coupling.BINARIES;
    }

    private PairForce withChosenTorques(PairForce force) {
        return flags.any("PNF") ? Forces.withRelativisticTorques(force) : force;
    }
}
