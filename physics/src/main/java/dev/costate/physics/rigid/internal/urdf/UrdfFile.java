package dev.costate.physics.rigid.internal.urdf;

import static dev.costate.autodiff.Functions.constant;

import dev.costate.autodiff.Mat;
import dev.costate.autodiff.Vec;
import dev.costate.formats.FormatException;
import dev.costate.formats.Spelling;
import dev.costate.ode.ModelException;
import dev.costate.physics.rigid.Inertia;
import dev.costate.physics.rigid.Joint;
import dev.costate.physics.rigid.Link;
import dev.costate.physics.rigid.Pose;
import dev.costate.physics.rigid.internal.dynamics.Matrices3;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The links and joints of a URDF file, and what else it holds. */
public final class UrdfFile {
    private static final Map<String, Joint.Type> TYPES = new TreeMap<>(Map.ofEntries(
            Map.entry("revolute", Joint.Type.REVOLUTE),
            Map.entry("continuous", Joint.Type.REVOLUTE),
            Map.entry("prismatic", Joint.Type.PRISMATIC),
            Map.entry("fixed", Joint.Type.FIXED),
            Map.entry("planar", Joint.Type.PLANAR),
            Map.entry("floating", Joint.Type.FLOATING)));

    public final String name;
    public final List<Link> links = new ArrayList<>();
    public final List<Joint> joints = new ArrayList<>();

    private final Path path;
    private final XmlElement robot;
    private final UrdfSolids solids;
    /** The element of each link and joint, by the words with which a message about it begins. */
    private final Map<String, XmlElement> subjects = new HashMap<>();
    /** For each remark, the names that it applies to. */
    private final Map<String, List<String>> remarks = new LinkedHashMap<>();

    public UrdfFile(Path path) {
        this.path = path;
        robot = XmlElement.read(path);
        if (!robot.tag.equals("robot")) {
            throw robot.error("a URDF file begins with <robot>, not <" + robot.tag + ">");
        }
        name = robot.has("name") && !robot.raw("name").isEmpty() ? robot.raw("name") : "robot";
        solids = new UrdfSolids(path, robot);
        for (XmlElement link : robot.all("link")) {
            String linkName = link.text("name");
            subjects.put("link '" + linkName + "'", link);
            links.add(new Link(
                    linkName,
                    link.optional("inertial")
                            .map(inertial -> inertia(inertial, linkName))
                            .orElse(Inertia.NONE),
                    solids.of(link, "visual"),
                    solids.of(link, "collision")));
        }
        for (XmlElement joint : robot.all("joint")) {
            subjects.put("joint '" + joint.text("name") + "'", joint);
            joints.add(withLineNumbers(() -> joint(joint)));
        }
    }

    /** Gives a refusal the line of the link or joint that it begins with. */
    public <T> T withLineNumbers(Supplier<T> call) {
        try {
            return call.get();
        } catch (ModelException refusal) {
            String message = String.valueOf(refusal.getMessage());
            FormatException placed = subjects.entrySet().stream()
                    .filter(subject -> message.startsWith(subject.getKey()))
                    .map(Map.Entry::getValue)
                    .findFirst()
                    .orElse(robot)
                    .error(message);
            placed.initCause(refusal);
            throw placed;
        }
    }

    public List<String> warnings() {
        List<String> warnings = new ArrayList<>();
        remarks.forEach((remark, names) -> warnings.add(path + ": " + remark + " ('" + names.get(0) + "'"
                + (names.size() > 1 ? " and " + (names.size() - 1) + " more)" : ")")));
        Map<String, Integer> unread = new LinkedHashMap<>();
        robot.countUnread(unread);
        if (!unread.isEmpty()) {
            warnings.add(path + ": ignored: "
                    + unread.entrySet().stream()
                            .map(part -> part.getKey() + (part.getValue() > 1 ? " (" + part.getValue() + ")" : ""))
                            .collect(Collectors.joining(", ")));
        }
        return warnings;
    }

    static Pose origin(XmlElement parent) {
        XmlElement origin = parent.optional("origin").orElse(null);
        if (origin == null) {
            return Pose.IDENTITY;
        }
        double[] xyz = origin.numbersOr("xyz", 0, 0, 0);
        double[] rpy = origin.numbersOr("rpy", 0, 0, 0);
        Pose pose = Pose.at(xyz[0], xyz[1], xyz[2]).turned(rpy[0], rpy[1], rpy[2]);
        if (!origin.has("quat_xyzw")) {
            return pose;
        }
        double[] turn = origin.numbers("quat_xyzw", 4);
        if (origin.has("rpy") || Arrays.stream(turn).allMatch(part -> part == 0)) {
            throw origin.error("quat_xyzw must not be zero, nor stand beside rpy");
        }
        return new Pose(Matrices3.rotation(Vec.constants(turn[3], turn[0], turn[1], turn[2])), pose.position());
    }

    private Inertia inertia(XmlElement inertial, String link) {
        double mass = inertial.required("mass").number("value");
        if (mass < 0) {
            throw inertial.required("mass").error("the mass of link '" + link + "' is negative");
        }
        XmlElement tensor = inertial.optional("inertia").orElse(null);
        double[][] moments = tensor == null ? new double[3][3] : moments(tensor);
        remarkIf(tensor == null && mass > 0, "a link has a mass but no <inertia>, and is taken for a point", link);
        remarkIf(!isPositive(moments), "an inertia tensor has a negative principal moment, and is used as it is", link);
        return new Inertia(constant(mass), Matrices3.ZERO, Mat.constants(moments)).in(origin(inertial));
    }

    /** The products of inertia may be left out. */
    private static double[][] moments(XmlElement tensor) {
        double[][] moments = new double[3][3];
        for (int i = 0; i < 3; i++) {
            for (int j = i; j < 3; j++) {
                String attribute = "i" + "xyz".charAt(i) + "xyz".charAt(j);
                moments[i][j] = i == j ? tensor.number(attribute) : tensor.numbersOr(attribute, 0)[0];
                moments[j][i] = moments[i][j];
            }
        }
        return moments;
    }

    /** Whether the three pivots of a symmetric matrix are positive, with some slack for the file's rounding. */
    private static boolean isPositive(double[][] m) {
        double slack = 1e-9 * (Math.abs(m[0][0]) + Math.abs(m[1][1]) + Math.abs(m[2][2])) + Double.MIN_NORMAL;
        double a = m[0][0] + slack;
        double b = m[1][1] + slack - m[0][1] * m[0][1] / a;
        return a > 0
                && b > 0
                && m[2][2] + slack - m[0][2] * m[0][2] / a - Math.pow(m[1][2] - m[0][1] * m[0][2] / a, 2) / b > 0;
    }

    private Joint joint(XmlElement element) {
        String jointName = element.text("name");
        Joint.Type type = TYPES.get(element.text("type"));
        if (type == null) {
            throw element.error("joint '" + jointName + "' has the unknown type \"" + element.text("type") + "\"; "
                    + Spelling.hint(element.text("type"), TYPES.keySet()));
        }
        Joint joint = Joint.of(
                        jointName,
                        type,
                        element.required("parent").text("link"),
                        element.required("child").text("link"))
                .origin(origin(element));
        if (type == Joint.Type.FIXED || type == Joint.Type.FLOATING) {
            // Exporters write an axis for every joint, and leave it empty or zero where there is none.
            element.skip("axis");
        } else {
            double[] axis = element.optional("axis")
                    .map(given -> given.numbersOr("xyz", 1, 0, 0))
                    .orElse(joint.axis());
            joint = joint.axis(axis[0], axis[1], axis[2]);
        }
        boolean moves = type != Joint.Type.FIXED;
        if (!moves) {
            element.skip("limit");
            element.skip("dynamics");
        }
        element.first("limit").ifPresent(limit -> {
            Stream.of("lower", "upper", "effort", "velocity").filter(limit::has).forEach(limit::raw);
            remarkIf(moves, "joint limits of position, effort and velocity are not modelled", jointName);
        });
        XmlElement dynamics = element.optional("dynamics").orElse(null);
        if (dynamics != null) {
            joint = joint.damping(constant(dynamics.numbersOr("damping", 0)[0]));
            remarkIf(dynamics.numbersOr("friction", 0)[0] != 0 && moves, "joint friction is not modelled", jointName);
        }
        XmlElement mimic = moves ? element.optional("mimic").orElse(null) : null;
        return mimic == null
                ? joint
                : joint.mimic(
                        mimic.text("joint"), mimic.numbersOr("multiplier", 1)[0], mimic.numbersOr("offset", 0)[0]);
    }

    private void remarkIf(boolean applies, String remark, String subject) {
        if (applies) {
            remarks.computeIfAbsent(remark, unused -> new ArrayList<>()).add(subject);
        }
    }
}
