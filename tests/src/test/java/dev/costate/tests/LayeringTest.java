package dev.costate.tests;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class LayeringTest {
    /** A module may use these, and whatever they may use. */
    private static final Map<String, List<String>> USES = Map.of(
            "autodiff", List.of("org.objectweb.asm", "org.hipparchus", "jdk.incubator.vector"),
            "ode", List.of("autodiff"),
            "adjoint", List.of("ode"),
            "controllers", List.of("ode"),
            "formats", List.of("tech.tablesaw", "org.knowm.xchart", "javax.imageio"),
            "training", List.of("adjoint", "controllers", "formats"),
            "physics",
                    List.of(
                            "adjoint",
                            "controllers",
                            "formats",
                            "io.jhdf",
                            "javax.xml.stream",
                            "com.sun.net.httpserver"),
            "workbench", List.of("training"),
            "cli", List.of("workbench", "physics", "picocli", "javax.tools", "jdk.jshell"));

    private static final JavaClasses PRODUCT = new ClassFileImporter()
            .withImportOption(new ImportOption.DoNotIncludeTests())
            .importPackages("dev.costate");

    private static Stream<String> reachable(String name) {
        return USES.containsKey(name)
                ? Stream.concat(
                        Stream.of("dev.costate." + name + ".."),
                        USES.get(name).stream().flatMap(LayeringTest::reachable))
                : Stream.of(name + "..");
    }

    @Test
    void eachModuleUsesOnlyThoseBeneathIt() {
        assertThat(PRODUCT.getPackage("dev.costate").getSubpackages())
                .extracting(module -> module.getRelativeName())
                .containsExactlyInAnyOrderElementsOf(USES.keySet());
        for (String module : USES.keySet()) {
            String[] allowed = Stream.concat(Stream.of("java..", "org.jspecify.."), reachable(module))
                    .toArray(String[]::new);
            classes()
                    .that()
                    .resideInAPackage("dev.costate." + module + "..")
                    .should()
                    .onlyDependOnClassesThat()
                    .resideInAnyPackage(allowed)
                    .check(PRODUCT);
        }
    }

    @Test
    void theCommandLineDoesNothingThatAScriptCannot() {
        noClasses()
                .that()
                .resideInAPackage("dev.costate.cli..")
                .should()
                .dependOnClassesThat()
                .resideInAPackage("dev.costate..internal..")
                .check(PRODUCT);
    }
}
