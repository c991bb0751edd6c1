package dev.costate.tests;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.fail;

import com.tngtech.archunit.core.domain.Dependency;
import com.tngtech.archunit.core.domain.JavaAccess;
import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/**
 * The rules of the architecture. The core's classes are read as bytecode. The integrations are not on the class path, so
 * their sources are read instead.
 */
class LayeringTest {
    private static final String PRODUCT = "dev.costate.";

    /** A module may use these modules and libraries, and whatever they may use. */
    private static final Map<String, List<String>> USES = Map.ofEntries(
            Map.entry("common", List.of("java", "org.jspecify")),
            Map.entry("autodiff", List.of("common", "org.objectweb.asm", "org.hipparchus", "jdk.incubator.vector")),
            Map.entry("ode", List.of("autodiff")),
            Map.entry("adjoint", List.of("ode")),
            Map.entry("controllers", List.of("ode")),
            Map.entry("formats", List.of("common", "tech.tablesaw", "org.knowm.xchart", "javax.imageio")),
            Map.entry("training", List.of("adjoint", "controllers", "formats")),
            Map.entry(
                    "physics",
                    List.of(
                            "adjoint",
                            "controllers",
                            "formats",
                            "io.jhdf",
                            "javax.xml.stream",
                            "com.sun.net.httpserver")),
            Map.entry("workbench", List.of("training")),
            Map.entry("cli", List.of("workbench", "physics", "picocli", "javax.tools", "jdk.jshell")),
            Map.entry("djl", List.of("adjoint", "formats", "ai.djl")),
            Map.entry("nd4j", List.of("training", "org.nd4j")),
            Map.entry("spark", List.of("ode", "org.apache.spark", "scala")));

    private static final Set<String> ENGINE = Set.of("autodiff", "ode", "adjoint");

    /** These are public in the release, so neither can be renamed. */
    private static final Set<String> RELEASED_NAMESAKES =
            Set.of("dev.costate.physics.fewbody.Force", "dev.costate.physics.rigid.Force");

    /** The commands need these of autodiff's classes for their options: to choose a kernel, and to read "pi/2" as a number. */
    private static final Set<String> FOR_OPTIONS = Set.of("KernelMode", "Formula", "FormulaException", "Evaluator");

    /** The methods of Math that do more than compare and round. */
    private static final Pattern ELEMENTARY_FUNCTION =
            Pattern.compile("a?(sin|cos|tan)h?|atan2|exp|expm1|log|log10|log1p|pow|sqrt|cbrt|hypot|fma");

    private static final Pattern IMPORT = Pattern.compile("(?m)^import (?:static )?([a-z0-9.]+\\.[A-Z]\\w*)");

    private static JavaClasses core;
    private static List<MainSource> integrations;
    private static Set<Use> uses;

    /** One top-level class's use of another, by their qualified names. */
    private record Use(String user, String used) {
        @Override
        public String toString() {
            return brief(user) + " uses " + brief(used);
        }
    }

    @BeforeAll
    static void readTheProduct() throws IOException {
        core = new ClassFileImporter()
                .withImportOption(new ImportOption.DoNotIncludeTests())
                .withImportOption(location -> !location.contains("/dev/costate/tests/"))
                .importPackages("dev.costate");
        integrations = MainSource.ofModulesIn(Checkout.ROOT.resolve("integrations"));
        uses = new HashSet<>();
        for (JavaClass type : core) {
            for (Dependency dependency : type.getDirectDependenciesFromSelf()) {
                JavaClass used = dependency.getTargetClass().getBaseComponentType();
                if (!used.isPrimitive()) {
                    uses.add(new Use(topLevelName(type), topLevelName(used)));
                }
            }
        }
        for (MainSource source : integrations) {
            Matcher imported = IMPORT.matcher(source.text());
            while (imported.find()) {
                uses.add(new Use(source.className(), imported.group(1)));
            }
        }
    }

    @Test
    void everyModuleHasItsPlaceInTheLayers() {
        assertThat(uses.stream().map(use -> module(use.user())).distinct())
                .containsExactlyInAnyOrderElementsOf(USES.keySet());
    }

    @Test
    void eachModuleUsesOnlyThoseBeneathIt() {
        assertNone(
                "A module may use only the modules and libraries beneath it",
                usesThat(use -> !mayUse(module(use.user()), use.used())));
    }

    @Test
    void onlyTheEngineSharesInternals() {
        assertNone(
                "Outside the engine, a module may use only the public API of another",
                usesThat(LayeringTest::reachesIntoAnotherModule));
    }

    @Test
    void theCommandLineHoldsNoNumerics() {
        List<String> offenders = usesThat(use -> module(use.user()).equals("cli") && isNumerical(use.used()));
        for (JavaClass type : core.getPackage(PRODUCT + "cli").getClassesInPackageTree()) {
            for (JavaAccess<?> access : type.getAccessesFromSelf()) {
                JavaClass owner = access.getTargetOwner();
                boolean ofMath = owner.isEquivalentTo(Math.class) || owner.isEquivalentTo(StrictMath.class);
                if (ofMath && ELEMENTARY_FUNCTION.matcher(access.getName()).matches()) {
                    offenders.add(brief(topLevelName(type)) + " uses Math." + access.getName());
                }
            }
        }
        assertNone("The command line must leave expressions and numerics to the library", offenders);
    }

    @Test
    void publicPackagesWithTheirImplementationsFormNoCycle() {
        assertNone(
                "These imports close a cycle. An internal package counts as part of the public one above it",
                importsOnCycles(uses, LayeringTest::publicPackage));
    }

    @Test
    void internalPackagesFormNoCycle() {
        List<Use> amongInternals = uses.stream()
                .filter(use -> isInternal(use.user()) && isInternal(use.used()))
                .toList();
        assertNone(
                "These imports close a cycle among internal packages",
                importsOnCycles(amongInternals, LayeringTest::packageName));
    }

    @Test
    void aCycleIsFoundThroughAnImplementation() {
        List<Use> planted = List.of(
                new Use("dev.costate.a.Api", "dev.costate.a.internal.Machine"),
                new Use("dev.costate.a.internal.Machine", "dev.costate.a.Api"),
                new Use("dev.costate.a.internal.Machine", "dev.costate.b.Helper"),
                new Use("dev.costate.b.Helper", "dev.costate.a.Api"),
                new Use("dev.costate.c.Client", "dev.costate.a.Api"));

        assertThat(importsOnCycles(planted, LayeringTest::publicPackage))
                .containsExactly("a -> b: Machine uses Helper", "b -> a: Helper uses Api");
    }

    @Test
    void noTwoClassesShareASimpleName() throws IOException {
        List<MainSource> sources = new ArrayList<>(MainSource.ofModulesIn(Checkout.ROOT));
        sources.addAll(integrations);
        Map<String, List<String>> bySimpleName = new TreeMap<>();
        for (MainSource source : sources) {
            bySimpleName
                    .computeIfAbsent(source.simpleName(), name -> new ArrayList<>())
                    .add(source.className());
        }
        List<String> offenders = new ArrayList<>();
        for (List<String> namesakes : bySimpleName.values()) {
            if (namesakes.size() > 1 && !RELEASED_NAMESAKES.containsAll(namesakes)) {
                offenders.add(brief(String.join(", ", namesakes)));
            }
        }
        assertNone("Each class needs a name of its own", offenders);
    }

    @Test
    void onlyOnePackageUsesAsm() {
        Set<String> users = new TreeSet<>();
        Set<String> packages = new HashSet<>();
        for (Use use : uses) {
            if (use.used().startsWith("org.objectweb.asm.")) {
                users.add(brief(use.user()));
                packages.add(packageName(use.user()));
            }
        }
        if (packages.size() > 1) {
            assertNone("The classes that use ASM must be in one package", users);
        }
    }

    @Test
    void aBadArgumentIsAModelExceptionWhereverThatIsVisible() {
        List<String> offenders = new ArrayList<>();
        for (JavaClass type : core) {
            // The constructors of ModelException and its like call that of their superclass.
            if (!mayUse(module(type.getName()), PRODUCT + "ode.ModelException")
                    || type.isAssignableTo(IllegalArgumentException.class)) {
                continue;
            }
            for (JavaAccess<?> access : type.getAccessesFromSelf()) {
                if (constructsIllegalArgumentException(access)) {
                    offenders.add(brief(topLevelName(type)) + ", line " + access.getLineNumber());
                }
            }
        }
        for (MainSource source : integrations) {
            if (source.text().contains("new IllegalArgumentException(")) {
                offenders.add(brief(source.className()));
            }
        }
        assertNone("These construct an IllegalArgumentException, where a ModelException is due", offenders);
    }

    /** Fails with each offender on a line of its own, however many there are. */
    private static void assertNone(String rule, Collection<String> offenders) {
        if (!offenders.isEmpty()) {
            fail(rule + ":\n  " + String.join("\n  ", new TreeSet<>(offenders)));
        }
    }

    private static List<String> usesThat(Predicate<Use> offends) {
        return new ArrayList<>(uses.stream().filter(offends).map(Use::toString).toList());
    }

    /** Whether a class lies within the module or library, or within anything beneath it. */
    private static boolean mayUse(String layer, String className) {
        List<String> beneath = USES.get(layer);
        if (beneath == null) {
            return className.startsWith(layer + ".");
        }
        return className.startsWith(PRODUCT + layer + ".")
                || beneath.stream().anyMatch(lower -> mayUse(lower, className));
    }

    private static boolean isNumerical(String className) {
        if (className.startsWith(PRODUCT + "autodiff.")) {
            return !FOR_OPTIONS.contains(simpleName(className));
        }
        return className.startsWith("org.hipparchus.");
    }

    private static boolean constructsIllegalArgumentException(JavaAccess<?> access) {
        // The compiler writes a method that throws one into each class with a serialisable lambda.
        return access.getTargetOwner().isEquivalentTo(IllegalArgumentException.class)
                && access.getName().equals("<init>")
                && !access.getOrigin().getName().equals("$deserializeLambda$");
    }

    private static boolean reachesIntoAnotherModule(Use use) {
        if (!isInternal(use.used())) {
            return false;
        }
        String user = module(use.user());
        String owner = module(use.used());
        return !user.equals(owner) && !(ENGINE.contains(user) && ENGINE.contains(owner));
    }

    /** The uses between two groups of classes that lie on a cycle, in one line for each pair of groups. */
    private static List<String> importsOnCycles(Collection<Use> all, UnaryOperator<String> groupOfClass) {
        Map<String, Map<String, Set<String>>> graph = new TreeMap<>();
        for (Use use : all) {
            String from = groupOfClass.apply(use.user());
            String to = groupOfClass.apply(use.used());
            if (!from.equals(to)) {
                graph.computeIfAbsent(from, group -> new TreeMap<>())
                        .computeIfAbsent(to, group -> new TreeSet<>())
                        .add(simpleName(use.user()) + " uses " + simpleName(use.used()));
            }
        }
        List<String> onCycles = new ArrayList<>();
        graph.forEach((from, edges) -> edges.forEach((to, causes) -> {
            if (reachable(graph, to).contains(from)) {
                onCycles.add(brief(from) + " -> " + brief(to) + ": " + String.join(", ", causes));
            }
        }));
        return onCycles;
    }

    private static Set<String> reachable(Map<String, Map<String, Set<String>>> graph, String start) {
        Set<String> seen = new HashSet<>();
        Deque<String> open = new ArrayDeque<>(List.of(start));
        while (!open.isEmpty()) {
            String group = open.pop();
            if (seen.add(group)) {
                open.addAll(graph.getOrDefault(group, Map.of()).keySet());
            }
        }
        return seen;
    }

    private static String topLevelName(JavaClass type) {
        return type.getName().replaceFirst("\\$.*", "");
    }

    private static String module(String className) {
        return className.substring(PRODUCT.length(), className.indexOf('.', PRODUCT.length()));
    }

    private static String packageName(String className) {
        return className.substring(0, className.lastIndexOf('.'));
    }

    private static String simpleName(String className) {
        return className.substring(className.lastIndexOf('.') + 1);
    }

    /** The class's package, or for an internal class the public package that it implements. */
    private static String publicPackage(String className) {
        return isInternal(className) ? className.substring(0, className.indexOf(".internal.")) : packageName(className);
    }

    private static boolean isInternal(String className) {
        return className.startsWith(PRODUCT) && className.contains(".internal.");
    }

    private static String brief(String names) {
        return names.replace(PRODUCT, "");
    }
}
