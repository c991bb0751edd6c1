package dev.costate.physics.rigid;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.costate.autodiff.Evaluator;
import dev.costate.autodiff.Mat;
import dev.costate.autodiff.Vec;
import dev.costate.formats.FormatException;
import dev.costate.formats.OutputFiles;
import dev.costate.physics.rigid.internal.view.Meshes;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/** Several of these check for faults that users of other tools reported. */
class UrdfTest {
    @TempDir
    Path folder;

    static double[] values(Vec expressions) {
        return Evaluator.of(List.of(), expressions.toList()).apply();
    }

    private Mechanism read(String body) {
        OutputFiles.write(folder.resolve("r.urdf"), "<robot name='r'><link name='base'/>\n" + body + "\n</robot>");
        return Mechanism.read(folder.resolve("r.urdf"));
    }

    private static String link(String name, double mass, String origin, double ixx, double iyy, double izz) {
        return "<link name='" + name + "'><inertial>" + origin + "<mass value='" + mass + "'/><inertia ixx='" + ixx
                + "' iyy='" + iyy + "' izz='" + izz + "' ixy='0' ixz='0' iyz='0'/></inertial></link>";
    }

    private static String joint(String name, String type, String parent, String child, String inside) {
        return "<joint name='" + name + "' type='" + type + "'><parent link='" + parent + "'/><child link='" + child
                + "'/>" + inside + "</joint>";
    }

    private static Motion atRest(Mechanism mechanism, double... q) {
        return mechanism.at(Vec.constants(q), Vec.constants(new double[q.length]));
    }

    private Mat rotation(String rpy) {
        return atRest(read("<link name='a'/>"
                        + joint("j", "fixed", "base", "a", "<origin rpy='" + rpy + "'/><axis xyz='0 0 0'/>")))
                .pose("a")
                .rotation();
    }

    @Test
    void rollComesFirstAndYawLast() {
        assertThat(values(rotation("1.5707963267948966 0 1.5707963267948966").column(0)))
                .containsExactly(0, 1, 0);
        assertThat(values(rotation("1 2 3").row(0)))
                .containsExactly(new double[] {0.41198225, -0.83373765, -0.36763046}, within(1e-8));
        Mat upright = rotation("0 -1.5707963267948966 0");
        assertThat(values(upright.row(0).concat(upright.row(1)).concat(upright.row(2))))
                .containsExactly(new double[] {0, 0, -1, 0, 1, 0, 1, 0, 0}, within(0.0));
    }

    @ParameterizedTest
    @CsvSource({"1.5707963267948966, 2, 1, 0", "0.7853981633974483, 1.5, 1.5, -0.5"})
    void anInertiaIsTurnedByItsOrigin(double yaw, double ixx, double iyy, double ixy) {
        Mat moments = read(link("a", 1, "<origin rpy='0 0 " + yaw + "'/>", 1, 2, 2.5)
                        + joint("j", "fixed", "base", "a", ""))
                .link("a")
                .inertia()
                .moments();

        assertThat(values(Vec.of(moments.get(0, 0), moments.get(1, 1), moments.get(0, 1), moments.get(2, 2))))
                .containsExactly(new double[] {ixx, iyy, ixy, 2.5}, within(1e-15));
    }

    @Test
    void inertiasMergeAcrossAFixedJoint() {
        Mechanism merged = read(link("a", 1, "", 0.1, 0.1, 0.1)
                + link("b", 2, "<origin xyz='0 0 .5'/>", 0.1, 0.2, 0.25)
                + joint("turn", "continuous", "base", "a", "<axis xyz='0 0 1'/>")
                + joint("weld", "fixed", "a", "b", "<origin xyz='1 0 0' rpy='1.5707963267948966 0 0'/>"));

        assertThat(values(atRest(merged, 0.3).massMatrix().row(0))).containsExactly(new double[] {2.8}, within(1e-14));
    }

    @Test
    void aLinkWithoutAnInertialWeighsNothing() {
        Motion stage = atRest(
                read("<link name='a'/>" + link("b", 2, "", 1, 1, 1) + joint("x", "prismatic", "base", "a", "")
                        + joint("y", "prismatic", "a", "b", "<axis xyz='0 1 0'/>")),
                0,
                0);

        assertThat(values(stage.massMatrix().row(0).concat(stage.massMatrix().row(1))))
                .containsExactly(new double[] {2, 0, 0, 2}, within(0.0));
        assertThat(values(stage.forwardDynamics(Vec.constants(2, 4), List.of())))
                .containsExactly(1, 2);
    }

    @Test
    void anAxisNeedNotBeUnitOrAligned() {
        Motion slider = atRest(
                read(link("a", 2, "", 1, 1, 1) + joint("j", "prismatic", "base", "a", "<axis xyz='0 3 4'/>")), 1);

        assertThat(values(slider.pose("a")
                        .position()
                        .toVec()
                        .concat(slider.massMatrix().row(0))
                        .concat(slider.forwardDynamics(Vec.constants(0), List.of()))))
                .containsExactly(new double[] {0, 0.6, 0.8, 2, -7.848}, within(1e-14));
    }

    @Test
    void aMimicJointFollowsWithItsOffsetAndItsDamping() {
        Mechanism pair = read(link("a", 1, "", 1, 1, 1)
                + link("b", 3, "", 1, 1, 1)
                + joint(
                        "second",
                        "prismatic",
                        "base",
                        "b",
                        "<mimic joint='first' multiplier='-2' offset='0.1'/><dynamics damping='3.25'/>")
                + joint("first", "prismatic", "base", "a", ""));
        Motion still = atRest(pair, 0.2);
        Vec accelerations = still.forwardDynamics(Vec.constants(13), List.of());

        assertThat(values(Vec.of(
                        still.massMatrix().get(0, 0),
                        still.component(accelerations, "first"),
                        still.component(accelerations, "second"),
                        still.q("second"),
                        still.pose("b").position().x())))
                .containsExactly(new double[] {13, 1, -2, -0.3, -0.3}, within(1e-15));
        assertThat(values(pair.at(Vec.constants(0), Vec.constants(1)).forwardDynamics(Vec.constants(0), List.of())))
                .containsExactly(new double[] {-1}, within(1e-15));
    }

    @Test
    void whatIsNotModelledIsReportedOnce() {
        String extras =
                "<limit lower='0' upper='1' effort='1' velocity='1'/><dynamics friction='2' spring='1'/><safety_controller/>";

        Mechanism arm =
                read(link("a", 1, "", 1, 1, 1) + link("b", 1, "", 1, 1, 1) + joint("j", "revolute", "base", "a", extras)
                        + joint("k", "revolute", "a", "b", extras) + "<sim:plugin><joint/></sim:plugin>");

        assertThat(arm.warnings())
                .satisfiesExactly(
                        limits -> assertThat(limits).contains("limits", "'j' and 1 more"),
                        friction -> assertThat(friction).contains("friction"),
                        rest -> assertThat(rest)
                                .endsWith("ignored: spring of <dynamics> (2), <safety_controller> (2), <sim:plugin>"));
    }

    static Stream<Arguments> mistakes() {
        String mass = link("a", 1, "", 1, 1, 1);
        String two = mass + link("b", 1, "", 1, 1, 1);
        return Stream.of(
                Arguments.of(
                        "<link name='a'/>" + joint("j", "revolute", "base", "a", ""),
                        "joint 'j' can move without moving any mass"),
                Arguments.of(
                        link("a", 1, "<origin xyz='1 2 3'/>", 0, 0, 0)
                                + joint("j", "revolute", "base", "a", "<axis xyz='1 2 3'/>"),
                        "joint 'j' can move without"),
                Arguments.of(
                        mass + joint("j", "revolute", "base", "a", "<axis xyz='0 0 0'/>"), "joint 'j' needs an axis"),
                Arguments.of(mass + joint("j", "revolut", "base", "a", ""), "did you mean \"revolute\""),
                Arguments.of(mass + joint("j", "fixed", "bse", "a", ""), "did you mean \"base\""),
                Arguments.of(mass + joint("j", "fixed", "base", "a", "<origin xyz='0,5 0 0'/>"), "3 finite numbers"),
                Arguments.of(mass + joint("j", "fixed", "base", "a", "<origin xyz='${length} 0 0'/>"), "xacro"),
                Arguments.of("<xacro:include filename='arm.xacro'/>", "xacro"),
                Arguments.of(
                        two + joint("j", "fixed", "a", "b", "") + joint("k", "fixed", "b", "a", ""),
                        "loop of links: b -> a -> b"),
                Arguments.of(
                        two
                                + joint("j", "fixed", "base", "a", "")
                                + joint("k", "fixed", "base", "b", "")
                                + joint("l", "fixed", "a", "b", ""),
                        "joint 'l' closes a loop"),
                Arguments.of(
                        mass + joint("j", "revolute", "base", "a", "<mimic joint='k'/>"),
                        "mimics 'k', which does not exist"),
                Arguments.of(
                        two
                                + joint("j", "revolute", "base", "a", "<mimic joint='k'/>")
                                + joint("k", "revolute", "a", "b", "<mimic joint='j'/>"),
                        "j -> k -> j"),
                Arguments.of(mass + mass, "link 'a' is declared twice"),
                Arguments.of(link("a", -1, "", 1, 1, 1), "negative"),
                Arguments.of("<link name='a'></lnk>", "not well-formed"));
    }

    @ParameterizedTest
    @MethodSource("mistakes")
    void aMistakeIsReportedWithItsLineAndCause(String body, String cause) {
        assertThatThrownBy(() -> read(body))
                .isInstanceOf(FormatException.class)
                .hasMessageContainingAll("r.urdf:2: ", cause);
    }

    @Test
    void externalEntitiesAreNeverResolved() {
        OutputFiles.write(folder.resolve("part.xml"), "<link name='smuggled'/>");
        OutputFiles.write(folder.resolve("names.dtd"), "<!ENTITY label 'smuggled'>");
        OutputFiles.write(
                folder.resolve("a.urdf"),
                "<!DOCTYPE robot [<!ENTITY part SYSTEM '"
                        + folder.resolve("part.xml").toUri() + "'>]><robot name='r'>&part;</robot>");
        OutputFiles.write(
                folder.resolve("b.urdf"),
                "<!DOCTYPE robot SYSTEM '" + folder.resolve("names.dtd").toUri()
                        + "'><robot name='r'><link name='x'>&label;</link></robot>");

        for (String file : List.of("a.urdf", "b.urdf")) {
            assertThatThrownBy(() -> Mechanism.read(folder.resolve(file)))
                    .isInstanceOf(FormatException.class)
                    .hasMessageContaining("entity")
                    .hasMessageNotContaining("smuggled");
        }
    }

    @Test
    void everyKindOfMeshGivesTheSameTriangle() throws IOException {
        double[] triangle = {0, 0, 0, 1, 0, 0, 0, 2, 0.5};
        ByteBuffer binary = ByteBuffer.allocate(134)
                .order(ByteOrder.LITTLE_ENDIAN)
                .put("solid".getBytes(StandardCharsets.US_ASCII))
                .putInt(80, 1)
                .position(96);
        Arrays.stream(triangle).forEach(value -> binary.putFloat((float) value));
        Files.write(folder.resolve("binary.STL"), binary.array());
        Files.writeString(
                folder.resolve("text.stl"),
                "solid t\r\n facet normal 0 0 1\r\n  outer loop\r\n vertex 0 0 0\r\n vertex 1 0 0\r\n vertex 0 2e0 .5\r\n endloop\r\n endfacet\r\nendsolid\r\n");
        Files.writeString(
                folder.resolve("quad.obj"),
                "v 0 0 0\nv 1 0 0\nv 0 2 0.5\nvn 0 0 1\nv 9 9 9 # last\nf 1//1 2//1 -2//1 4//1\n");

        assertThat(Meshes.read(folder.resolve("binary.STL")))
                .containsExactly(triangle)
                .containsExactly(Meshes.read(folder.resolve("text.stl")));
        assertThat(Meshes.read(folder.resolve("quad.obj")))
                .hasSize(18)
                .startsWith(triangle)
                .endsWith(9, 9, 9);
    }
}
