package dev.costate.cli;

import dev.costate.formats.FormatException;
import dev.costate.formats.TextFiles;
import java.io.ByteArrayOutputStream;
import java.io.OutputStream;
import java.io.StringWriter;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.net.URI;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import javax.tools.FileObject;
import javax.tools.ForwardingJavaFileManager;
import javax.tools.JavaCompiler;
import javax.tools.JavaFileManager;
import javax.tools.JavaFileObject;
import javax.tools.SimpleJavaFileObject;
import javax.tools.ToolProvider;

/** The classes of one Java source file, compiled in memory against this JVM's class path. */
final class ScriptLoader extends ClassLoader {
    private final Map<String, ByteArrayOutputStream> classes = new LinkedHashMap<>();

    private ScriptLoader() {
        super(ScriptLoader.class.getClassLoader());
    }

    /** Compiles the file and returns its main method. */
    static Method compile(Path file) {
        var source = new ScriptSource(file, TextFiles.read(file));
        JavaCompiler compiler = ToolProvider.getSystemJavaCompiler();
        if (compiler == null) {
            throw new FormatException(file.toString(), "this Java has no compiler; scripts need a JDK");
        }
        var script = new ScriptLoader();
        var messages = new StringWriter();
        var files = script.new InMemoryFiles(compiler.getStandardFileManager(null, null, null));
        List<String> options = List.of("-proc:none", "-g", "-classpath", System.getProperty("java.class.path"));
        boolean compiles = compiler.getTask(messages, files, null, options, null, List.of(source))
                .call();
        if (!compiles) {
            throw new FormatException(
                    file.toString(),
                    "the script does not compile\n" + messages.toString().strip());
        }
        System.err.print(messages);
        return script.mainMethod(file);
    }

    @Override
    protected Class<?> findClass(String name) throws ClassNotFoundException {
        ByteArrayOutputStream code = classes.get(name);
        if (code == null) {
            throw new ClassNotFoundException(name);
        }
        return defineClass(name, code.toByteArray(), 0, code.size());
    }

    private Method mainMethod(Path file) {
        for (String name : classes.keySet()) {
            Class<?> type = compiled(name);
            for (Method method : type.getDeclaredMethods()) {
                if (type.getEnclosingClass() == null && isMain(method)) {
                    return method;
                }
            }
        }
        throw new FormatException(file.toString(), "no top-level class has a static void main(String[] args)");
    }

    private static boolean isMain(Method method) {
        return method.getName().equals("main")
                && Modifier.isStatic(method.getModifiers())
                && Arrays.equals(method.getParameterTypes(), new Class<?>[] {String[].class});
    }

    private Class<?> compiled(String name) {
        try {
            return loadClass(name);
        } catch (ClassNotFoundException impossible) {
            throw new LinkageError(name + " was just compiled", impossible);
        }
    }

    private static final class ScriptSource extends SimpleJavaFileObject {
        private final Path file;
        private final String text;

        ScriptSource(Path file, String text) {
            super(file.toUri(), Kind.SOURCE);
            this.file = file;
            this.text = text;
        }

        @Override
        public String getName() {
            return file.toString();
        }

        @Override
        public CharSequence getCharContent(boolean ignoreEncodingErrors) {
            return text;
        }

        /** As with {@code java Script.java}, a public class need not be named after its file. */
        @Override
        public boolean isNameCompatible(String simpleName, Kind kind) {
            return kind == Kind.SOURCE && !simpleName.equals("module-info");
        }
    }

    private final class InMemoryFiles extends ForwardingJavaFileManager<JavaFileManager> {
        InMemoryFiles(JavaFileManager files) {
            super(files);
        }

        @Override
        public JavaFileObject getJavaFileForOutput(
                Location location, String name, JavaFileObject.Kind kind, FileObject sibling) {
            var code = new ByteArrayOutputStream();
            classes.put(name, code);
            return new SimpleJavaFileObject(URI.create("memory:/" + classes.size() + kind.extension), kind) {
                @Override
                public OutputStream openOutputStream() {
                    return code;
                }
            };
        }
    }
}
