package dev.costate.autodiff.internal.kernel.vectorapi;

import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/**
 * Finds the JDK's vector module.
 *
 * <p>A JVM started with {@code --add-modules} has it already. The launcher instead grants access to the JDK's own module
 * loader, so that short jobs see neither the incubator warning nor the slower start that the flag brings.
 */
public final class VectorModule {
    private static final String NAME = "jdk.incubator.vector";
    private static final String LOADER_PACKAGE = "jdk.internal.module";
    private static final AtomicBoolean WARNED = new AtomicBoolean();

    private static @Nullable Boolean loaded;

    private VectorModule() {}

    /** A cheap check that {@link #load} can be expected to work. */
    public static boolean isObtainable() {
        return warnUnless(isInBootLayer() || mayLoadLate());
    }

    /** Loads the module if need be. Classes that use the Vector API may be touched only after this has returned true. */
    public static synchronized boolean load() {
        if (loaded == null) {
            loaded = warnUnless(isInBootLayer() || loadLate()) && PreferredSpecies.WIDTH > 1;
            if (loaded) {
                ProfilePrimer.run();
            }
        }
        return loaded;
    }

    private static boolean isInBootLayer() {
        return ModuleLayer.boot().findModule(NAME).isPresent();
    }

    private static boolean mayLoadLate() {
        return Object.class.getModule().isExported(LOADER_PACKAGE, VectorModule.class.getModule());
    }

    private static boolean loadLate() {
        try {
            Class.forName(LOADER_PACKAGE + ".Modules")
                    .getMethod("loadModule", String.class)
                    .invoke(null, NAME);
            return true;
        } catch (ReflectiveOperationException unavailable) {
            return false;
        }
    }

    private static boolean warnUnless(boolean available) {
        if (!available && !WARNED.getAndSet(true)) {
            System.err.println(
                    "costate: ensembles run on scalar code, several times slower; for SIMD, start Java with --add-modules "
                            + NAME);
        }
        return available;
    }
}
