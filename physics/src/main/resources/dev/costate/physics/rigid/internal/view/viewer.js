// The controls of a playback page and of a live one, on the data that ViewerPage wrote into it.

const SPEEDS = [0.1, 0.25, 0.5, 1, 2, 4, 10];
const FRAMING_SAMPLES = 40;

function add(parent, tag, properties = {}) {
  return parent.appendChild(Object.assign(document.createElement(tag), properties));
}

function note(textContent) {
  if (textContent) add(document.body, "p", { className: "notes", textContent });
}

function stageOf(scene) {
  scene.notes.forEach(note);
  note("Drag to turn, shift-drag to move, scroll to zoom.");
  try {
    return new Stage(scene);
  } catch (failure) {
    note("This browser cannot draw in 3D: WebGL is off.");
    throw failure;
  }
}

function playback(data, bar) {
  note(data.message);
  const stage = stageOf(data);
  const poses = floats(data.frames);
  const size = POSE * data.links.length;
  const elapsed = data.times.map((time) => Math.abs(time - data.times[0]));
  const duration = elapsed.at(-1);
  const box = new THREE.Box3();
  for (let sample = 0; sample <= FRAMING_SAMPLES; sample++) {
    stage.place(poses, size * Math.round((sample * (elapsed.length - 1)) / FRAMING_SAMPLES));
    box.union(stage.bounds());
  }
  stage.frame(box, 1);

  const button = add(bar, "button", { id: "play", disabled: duration === 0 });
  const slider = add(bar, "input", { id: "scrub", type: "range", min: 0, max: duration, step: "any", ariaLabel: "Time" });
  const clock = add(bar, "output", { id: "time" });
  const speed = add(bar, "select", { id: "speed", ariaLabel: "Speed" });
  for (const value of SPEEDS) add(speed, "option", { value, textContent: `${value}\u00d7`, selected: value === 1 });
  let now = 0;
  let playing = false;
  let lastTick = performance.now();

  function show(time) {
    now = slider.value = Math.min(time, duration);
    const early = elapsed.findLastIndex((start) => start <= now);
    const late = Math.min(early + 1, elapsed.length - 1);
    const share = late === early ? 0 : (now - elapsed[early]) / (elapsed[late] - elapsed[early]);
    stage.place(poses, size * early, size * late, share);
    stage.draw();
    clock.textContent = `t = ${(data.times[early] + share * (data.times[late] - data.times[early])).toFixed(3)} s`;
  }

  function play(wanted) {
    playing = wanted && duration > 0;
    button.textContent = playing ? "Pause" : "Play";
    lastTick = performance.now();
  }

  function tick() {
    if (playing) {
      const seconds = (performance.now() - lastTick) / 1000;
      lastTick += 1000 * seconds;
      show(now + seconds * speed.value);
      if (now === duration) play(false);
    }
    requestAnimationFrame(tick);
  }

  button.onclick = () => {
    if (now === duration) show(0);
    play(!playing);
  };
  slider.oninput = () => {
    play(false);
    show(Number(slider.value));
  };
  show(0);
  play(true);
  tick();
}

async function live({ framesPerSecond }, bar) {
  const ask = async (what, method = "GET") => (await fetch(what, { method })).json();
  const pause = add(bar, "button", { id: "pause", textContent: "Pause" });
  const terminate = add(bar, "button", { id: "terminate", textContent: "Terminate" });
  const clock = add(bar, "output", { id: "time", textContent: "Waiting" });
  const status = add(bar, "span", { id: "status" });
  let stage = null;
  let shown = null;

  function reflect({ paused, stopped }) {
    pause.textContent = paused ? "Resume" : "Pause";
    pause.disabled = terminate.disabled = stopped;
    status.textContent = stopped ? "The simulation has ended." : "";
  }

  pause.onclick = async () => reflect(await ask(pause.textContent.toLowerCase(), "POST"));
  terminate.onclick = async () => reflect(await ask("terminate", "POST"));
  for (;;) {
    const interval = new Promise((done) => setTimeout(done, 1000 / framesPerSecond));
    const state = await ask("frame").catch(() => null);
    if (!state) return reflect({ stopped: true });
    reflect(state);
    if (state.frame.poses && state.frame.time !== shown) {
      stage ??= stageOf(await ask("scene"));
      stage.place(state.frame.poses);
      if (shown === null) stage.frame(stage.bounds(), 1.6);
      stage.draw();
      shown = state.frame.time;
      clock.textContent = `t = ${shown.toFixed(3)} s`;
    }
    await interval;
  }
}

const pageData = JSON.parse(document.getElementById("report").textContent);
(pageData.frames === undefined ? live : playback)(pageData, add(document.body, "div", { className: "bar" }));
