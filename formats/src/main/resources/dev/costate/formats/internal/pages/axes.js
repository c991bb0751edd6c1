// Ranges and ticks. uPlot's own stop at about 1e-16 and at 15 digits, which errors and epochs go beyond, so it is
// given positions from 0 to 1 and the labels made here.

function formatNumber(value, digits) {
  const rounded = Number(value.toPrecision(Math.min(17, Math.max(1, digits))));
  const size = Math.abs(rounded);
  if (size === 0) return "0";
  const plain = String(rounded);
  const scientific = rounded.toExponential().replace("e+", "e");
  return (size < 1e-3 || size >= 1e6) && scientific.length <= plain.length ? scientific : plain;
}

// The significant digits needed to tell values apart that differ by `step`.
function digitsFor(value, step) {
  return value === 0 ? 1 : Math.floor(Math.log10(Math.abs(value))) - Math.floor(Math.log10(step)) + 1;
}

class Axis {
  constructor(low, high, { log = false, padding = 0 } = {}) {
    this.log = log;
    [this.low, this.high] = log ? [Math.log10(low), Math.log10(high)] : [low, high];
    // Halves, because a diverging run can span more than the largest double.
    const half = this.high / 2 - this.low / 2;
    const flat = !(half > Math.abs(this.high) * 1e-16 && half > 1e-300);
    const margin = flat ? Math.max(Math.abs(this.high) / 10, 1e-300) + (this.high === 0 ? 1 : 0) : half * 2 * padding;
    this.low = Math.max(this.low - Math.min(margin, 1e307), -Number.MAX_VALUE);
    this.high = Math.min(this.high + Math.min(margin, 1e307), Number.MAX_VALUE);
    this.half = this.high / 2 - this.low / 2;
  }

  position(value) {
    return ((this.log ? Math.log10(value) : value) / 2 - this.low / 2) / this.half;
  }

  value(position) {
    const value = this.low * (1 - position) + this.high * position;
    return this.log ? 10 ** value : value;
  }

  // A value with enough digits to place it within a thousandth of the axis.
  describe(value) {
    return formatNumber(value, this.log ? 6 : Math.max(6, digitsFor(value, this.half / 500)));
  }

  // At most about `count` ticks at round values.
  ticks(count) {
    const decades = this.log ? 2 * this.half : 0;
    let values;
    if (decades > 2.5) {
      values = multiples(this.low, this.high, Math.max(1, roundStep(decades / count))).map((e) => Number(`1e${e}`));
    } else if (decades > 1) {
      values = multiples(this.low - 1, this.high, 1).flatMap((e) => [1, 2, 5].map((m) => Number(`${m}e${e}`)));
    } else {
      const [low, high] = [this.value(0), this.value(1)];
      const step = roundStep(high / count - low / count);
      return multiples(low, high, step).map((value) => this.tick(value, digitsFor(value, step) + 1));
    }
    return values.map((value) => this.tick(value, 1)).filter((tick) => tick.position >= 0 && tick.position <= 1);
  }

  tick(value, digits) {
    return { position: this.position(value), label: formatNumber(value, digits) };
  }
}

function roundStep(least) {
  const power = 10 ** Math.floor(Math.log10(least));
  return power * ([1, 2, 5].find((m) => m * power >= least * 0.999) ?? 10);
}

function multiples(low, high, step) {
  const first = Math.ceil(low / step - 1e-9);
  const count = Math.min(50, Math.floor(high / step + 1e-9) - first + 1);
  return Array.from({ length: count }, (_, i) => (first + i) * step);
}
