package dev.costate.physics.rigid;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import dev.costate.formats.Json;
import dev.costate.ode.ModelBuilder;
import dev.costate.ode.ModelException;
import dev.costate.ode.Moment;
import dev.costate.ode.RemoteControl;
import dev.costate.physics.rigid.internal.view.Scene;
import dev.costate.physics.rigid.internal.view.ViewerPage;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.security.SecureRandom;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.Map;
import java.util.stream.DoubleStream;

/**
 * A page that follows a running simulation, and can pause or end it. Only this machine can reach it, and only at its
 * own random address.
 */
public final class LiveView implements AutoCloseable {
    private static final int SECRET_BYTES = 16;

    private final Scene scene;
    private final String page;
    private final HttpServer server;
    private final String path;
    private final long nanosPerFrame;
    private final RemoteControl control = new RemoteControl();
    /** The scene's inputs, and then the time. */
    private volatile double[] latest = new double[0];
    // Only the server's one thread touches these.
    private Map<String, Object> frame = Map.of();
    private long frameExpires = System.nanoTime();

    LiveView(Motion motion, ModelBuilder model, double period, double framesPerSecond) {
        if (!(framesPerSecond > 0 && Double.isFinite(framesPerSecond))) {
            throw new ModelException("the frame rate must be a positive number, not " + framesPerSecond);
        }
        nanosPerFrame = Math.round(1e9 / framesPerSecond);
        scene = new Scene(motion);
        page = ViewerPage.render(motion.mechanism().name(), Map.of("framesPerSecond", framesPerSecond), true);
        model.every(period).run(this::publish);
        byte[] secret = new byte[SECRET_BYTES];
        new SecureRandom().nextBytes(secret);
        path = "/" + HexFormat.of().formatHex(secret) + "/";
        try {
            server = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
        } catch (IOException failure) {
            throw new UncheckedIOException("cannot serve the live view: " + failure.getMessage(), failure);
        }
        server.createContext(path, this::answer);
        server.start();
    }

    /** What to open in a browser. */
    public URI address() {
        String host = server.getAddress().getAddress().getHostAddress();
        return URI.create("http://" + (host.contains(":") ? "[" + host + "]" : host) + ":"
                + server.getAddress().getPort() + path);
    }

    /** What the page's buttons act on. */
    public RemoteControl control() {
        return control;
    }

    @Override
    public void close() {
        server.stop(0);
    }

    private void publish(Moment now) {
        if (now.run() == 0) {
            latest = DoubleStream.concat(scene.inputs.stream().mapToDouble(now::get), DoubleStream.of(now.time()))
                    .toArray();
        }
    }

    private void answer(HttpExchange exchange) throws IOException {
        try (exchange) {
            String request = exchange.getRequestMethod() + " "
                    + exchange.getRequestURI().getPath().substring(path.length());
            String body = switch (request) {
                case "GET " -> page;
                case "GET scene" -> latest.length == 0 ? "null" : Json.compact(scene.describe(inputs(latest)));
                case "GET frame" -> state();
                case "POST pause" -> after(control::pause);
                case "POST resume" -> after(control::resume);
                case "POST terminate" -> after(control::stop);
                default -> "";
            };
            byte[] bytes = body.getBytes(StandardCharsets.UTF_8);
            exchange.getResponseHeaders()
                    .set("Content-Type", request.equals("GET ") ? "text/html; charset=utf-8" : "application/json");
            exchange.getResponseHeaders().set("Cache-Control", "no-store");
            exchange.sendResponseHeaders(body.isEmpty() ? 404 : 200, body.isEmpty() ? -1 : bytes.length);
            exchange.getResponseBody().write(bytes);
        }
    }

    private String after(Runnable command) {
        command.run();
        return state();
    }

    private String state() {
        double[] values = latest;
        if (values.length > 0 && System.nanoTime() - frameExpires >= 0) {
            frame = Map.of("time", values[values.length - 1], "poses", scene.frame(inputs(values)));
            frameExpires = System.nanoTime() + nanosPerFrame;
        }
        return Json.compact(Map.of("frame", frame, "paused", control.isPaused(), "stopped", control.isStopped()));
    }

    private static double[] inputs(double[] values) {
        return Arrays.copyOf(values, values.length - 1);
    }
}
