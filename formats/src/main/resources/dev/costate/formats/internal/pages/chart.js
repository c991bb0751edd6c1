// One chart. uPlot lays out the axes and tracks the pointer; the lines are drawn here, because uPlot wants one x array
// for all series and every run may have its own.

const PALETTE = ["#2f6fde", "#e8590c", "#2b9a5b", "#b5449c", "#c99700", "#1098ad", "#7c5ce0", "#d6336c"];
const AXIS_FONT = "11px system-ui, sans-serif";
const LABEL_CHARACTER_WIDTH = 7;
const UNIT_SQUARE = [[0, 1], [0, 1]];

function element(parent, tag, className = "", text = "") {
  return parent.appendChild(Object.assign(document.createElement(tag), { className, textContent: text }));
}

function keyed(parent, tag, color, text) {
  const entry = element(parent, tag);
  element(entry, "i", "swatch").style.background = color;
  entry.append(text);
  return entry;
}

function themeColor(name) {
  return getComputedStyle(document.documentElement).getPropertyValue(name).trim();
}

function isPoint(line, i) {
  return Number.isFinite(line.x[i]) && Number.isFinite(line.y[i]);
}

function widestLabel(ticks) {
  return LABEL_CHARACTER_WIDTH * Math.max(0, ...ticks.map((tick) => tick.label.length));
}

class LineChart {
  constructor(grid, { title, xLabel, log }, lines) {
    Object.assign(this, { xLabel, log, lines, zoomed: false, linked: [this] });
    this.figure = element(grid, "figure");
    const caption = element(this.figure, "figcaption");
    element(caption, "b", "", title);
    this.assignStyles(caption);
    this.box = element(this.figure, "div", "plot");
  }

  assignStyles(caption) {
    const { lines } = this;
    const bold = lines.filter((line) => line.style === "BOLD");
    const rest = lines.filter((line) => line.style !== "BOLD");
    const crowded = lines.length > PALETTE.length;
    rest.forEach((line, i) => {
      const hue = 265 - (140 * i) / rest.length;
      line.color = bold.length ? themeColor("--muted") : crowded ? `hsl(${hue} 60% 48%)` : PALETTE[i];
      line.width = bold.length || crowded ? 1 : 1.6;
      line.alpha = crowded ? Math.max(0.3, 2.5 / Math.sqrt(lines.length)) : 1;
    });
    bold.forEach((line, i) => {
      const color = i === 0 ? themeColor("--accent") : PALETTE[(i * 2 - 2) % PALETTE.length];
      Object.assign(line, { color, width: 2.2, alpha: 1 });
    });
    this.lines = [...rest, ...bold];
    this.named = crowded ? bold : lines;
    if (lines.length < 2) return;
    for (const line of bold.length ? bold : this.named) keyed(caption, "span", line.color, line.name);
    if (bold.length && rest.length) {
      keyed(caption, "span", rest[0].color, rest.length === 1 ? rest[0].name : `${rest.length} others`);
    } else if (crowded) {
      element(caption, "span", "", `${lines.length} lines`);
    }
  }

  show(width, wheelZooms) {
    if (!this.fit(-Infinity, Infinity)) {
      this.box.classList.add("empty");
      this.box.textContent = "No finite values";
      return;
    }
    this.plot = new uPlot(this.options(width), UNIT_SQUARE, this.box);
    const { over } = this.plot;
    this.tip = Object.assign(element(this.figure, "div", "tip"), { hidden: true });
    this.dot = Object.assign(element(over, "div", "dot"), { hidden: true });
    over.addEventListener("mousemove", (event) => this.hover(event));
    over.addEventListener("mouseleave", () => (this.tip.hidden = this.dot.hidden = true));
    over.addEventListener("dblclick", () => this.zoom(-Infinity, Infinity));
    this.box.addEventListener("mousedown", (event) => event.shiftKey && this.pan(event), true);
    if (wheelZooms) over.addEventListener("wheel", (event) => this.wheel(event), { passive: false });
    new ResizeObserver(() => {
      const { clientWidth } = this.box;
      if (clientWidth !== this.plot.width) this.plot.setSize({ width: clientWidth, height: this.plot.height });
    }).observe(this.box);
  }

  options(width) {
    const axis = (ticks) => ({
      font: AXIS_FONT,
      labelFont: AXIS_FONT,
      stroke: themeColor("--soft"),
      grid: { stroke: themeColor("--rule"), width: 1 },
      ticks: { show: false },
      splits: () => ticks().map((tick) => tick.position),
      values: () => ticks().map((tick) => tick.label),
    });
    const xTicks = () => {
      const room = this.box.clientWidth - 80;
      return this.x.ticks(Math.max(2, room / Math.max(48, widestLabel(this.x.ticks(10)) + 20)));
    };
    const yTicks = () => this.y.ticks(7);
    return {
      width,
      height: 240,
      padding: [10, () => Math.max(14, widestLabel(xTicks()) / 2), 0, 0],
      legend: { show: false },
      scales: { x: { time: false, range: [0, 1] }, y: { range: [0, 1] } },
      series: [{}, { paths: () => null, points: { show: false } }],
      axes: [
        { ...axis(xTicks), size: 22, label: this.xLabel, labelSize: 18 },
        { ...axis(yTicks), size: () => Math.max(44, widestLabel(yTicks()) + 12) },
      ],
      cursor: { y: false, points: { show: false }, drag: { setScale: false, dist: 4 } },
      hooks: { draw: [(plot) => this.draw(plot)], setSelect: [(plot) => this.select(plot)] },
    };
  }

  // Fits both axes to the points between two x values and to the segments that cross them. False if there are none.
  fit(from, to) {
    let [left, right, bottom, top] = [Infinity, -Infinity, Infinity, -Infinity];
    for (const line of this.lines) {
      const { x, y } = line;
      const reaches = (i, j) => Math.max(x[i], x[j]) >= from && Math.min(x[i], x[j]) <= to;
      for (let i = 0; i < x.length; i++) {
        if (!isPoint(line, i) || !(reaches(i, i) || reaches(i, i - 1) || reaches(i, i + 1))) continue;
        left = Math.min(left, x[i]);
        right = Math.max(right, x[i]);
        bottom = Math.min(bottom, y[i]);
        top = Math.max(top, y[i]);
      }
    }
    if (left > right) return false;
    this.zoomed = Number.isFinite(from);
    this.x = this.zoomed ? new Axis(from, to) : new Axis(left, right);
    this.y = new Axis(bottom, top, { log: this.log, padding: 0.05 });
    return true;
  }

  zoom(from, to) {
    for (const chart of this.linked) {
      if (!chart.plot) continue;
      if (!chart.fit(from, to)) chart.x = new Axis(from, to);
      chart.plot.redraw(true, true);
    }
  }

  // The event is caught on its way down, before uPlot can take it for the start of a selection.
  pan(start) {
    start.stopPropagation();
    start.preventDefault();
    const { x } = this;
    const move = ({ clientX }) => {
      const shift = (start.clientX - clientX) / this.plot.over.clientWidth;
      this.zoom(x.value(shift), x.value(1 + shift));
    };
    addEventListener("mousemove", move);
    addEventListener("mouseup", () => removeEventListener("mousemove", move), { once: true });
  }

  wheel(event) {
    event.preventDefault();
    const frame = this.plot.over.getBoundingClientRect();
    const pivot = (event.clientX - frame.left) / frame.width;
    const factor = event.deltaY < 0 ? 0.8 : event.deltaY > 0 ? 1.25 : 1;
    this.zoom(this.x.value(pivot - pivot * factor), this.x.value(pivot + (1 - pivot) * factor));
  }

  select(plot) {
    const { left, width } = plot.select;
    if (width <= 0) return;
    const full = plot.over.clientWidth;
    plot.setSelect({ left: 0, width: 0 }, false);
    this.zoom(this.x.value(left / full), this.x.value((left + width) / full));
  }

  draw({ ctx, bbox }) {
    ctx.save();
    ctx.beginPath();
    ctx.rect(bbox.left - 2, bbox.top, bbox.width + 4, bbox.height);
    ctx.clip();
    ctx.lineJoin = ctx.lineCap = "round";
    for (const line of this.lines) {
      ctx.beginPath();
      for (let i = 0; i < line.x.length; i++) {
        if (!isPoint(line, i)) continue;
        const left = bbox.left + bbox.width * this.x.position(line.x[i]);
        const top = bbox.top + bbox.height * (1 - this.y.position(line.y[i]));
        if (line.style === "POINTS") {
          ctx.moveTo(left + 2.5 * devicePixelRatio, top);
          ctx.arc(left, top, 2.5 * devicePixelRatio, 0, 2 * Math.PI);
        } else if (isPoint(line, i - 1)) {
          ctx.lineTo(left, top);
        } else {
          ctx.moveTo(left, top);
          if (!isPoint(line, i + 1)) ctx.arc(left, top, 1.5 * devicePixelRatio, 0, 2 * Math.PI);
        }
      }
      Object.assign(ctx, { strokeStyle: line.color, lineWidth: line.width * devicePixelRatio, globalAlpha: line.alpha });
      ctx.stroke();
    }
    ctx.restore();
  }

  // Each line's point that is nearest in x to the pointer, the one nearest on the screen first.
  pointsNear(left, top, frame) {
    const points = [];
    for (const line of this.lines) {
      let best = null;
      for (let i = 0; i < line.x.length; i++) {
        const x = frame.width * this.x.position(line.x[i]);
        if (!isPoint(line, i) || x < -1 || x > frame.width + 1) continue;
        if (!best || Math.abs(x - left) <= Math.abs(best.left - left)) best = { line, i, left: x };
      }
      if (!best) continue;
      best.top = frame.height * (1 - this.y.position(line.y[best.i]));
      points.push({ ...best, distance: Math.hypot(best.left - left, best.top - top) });
    }
    return points.sort((a, b) => a.distance - b.distance);
  }

  hover({ clientX, clientY }) {
    const frame = this.plot.over.getBoundingClientRect();
    const points = this.pointsNear(clientX - frame.left, clientY - frame.top, frame);
    const { tip, dot } = this;
    tip.hidden = dot.hidden = points.length === 0;
    if (tip.hidden) return;
    const [nearest] = points;
    const at = nearest.line.x[nearest.i];
    Object.assign(dot.style, { left: `${nearest.left}px`, top: `${nearest.top}px`, background: nearest.line.color });
    tip.replaceChildren();
    element(tip, "div", "", `${this.xLabel} = ${this.x.describe(at)}`);
    for (const { line, i } of points.filter((point) => point === nearest || this.named.includes(point.line))) {
      const row = keyed(tip, "div", line.color, line.name);
      element(row, "b", "", this.y.describe(line.y[i]));
      if (line.x[i] !== at) row.append(` at ${this.x.describe(line.x[i])}`);
    }
    const fitsRight = clientX + tip.offsetWidth + 32 < innerWidth;
    tip.style.left = `${Math.max(0, fitsRight ? clientX + 14 : clientX - 14 - tip.offsetWidth)}px`;
    tip.style.top = `${Math.min(clientY + 14, innerHeight - tip.offsetHeight - 4)}px`;
  }
}
