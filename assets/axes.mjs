// An axis's range and ticks, chosen for the data and the pixels at hand. Ranges of log axes are in decades.
const PADDING = 0.045;

const STYLE = {
  exponentformat: "power",
  ticks: "outside",
  ticklen: 4,
  tickcolor: "var(--axis)",
  linecolor: "var(--axis)",
  showline: true,
  showgrid: false,
  zeroline: false,
};

// A value's place along an axis, which is not finite for a gap or for what a log axis cannot show.
export const placer = (axis) => (value) => (value === null ? NaN : axis.type === "log" ? Math.log10(value) : value);

function valuesOf(trace, letter) {
  const values = trace[letter] ?? [];
  if (trace.type === "bar") return letter === "y" ? [0, ...values] : values.flatMap((x) => [x - 0.5, x + 0.5]);
  const errors = letter === "y" && trace.error_y?.array;
  return errors ? values.flatMap((value, n) => [value, value - errors[n], value + errors[n]]) : values;
}

function dataRange(axis, letter, traces) {
  const place = placer(axis);
  let [low, high] = [Infinity, -Infinity];
  for (const trace of traces) {
    for (const value of valuesOf(trace, letter)) {
      const at = place(value);
      if (Number.isFinite(at)) [low, high] = [Math.min(low, at), Math.max(high, at)];
    }
  }
  if (low > high) return [0, 1];
  const fromZero = axis.type !== "log" && (axis.rangemode === "tozero" || traces.some((trace) => trace.type === "bar"));
  if (fromZero && letter === "y") low = Math.min(low, 0);
  const flat = high - low < 1e-6 * Math.max(Math.abs(high), 1e-9) || high === low;
  const room = flat ? (axis.type === "log" ? 0.3 : Math.abs(high) / 2 || 1) : PADDING * (high - low);
  return [fromZero && low === 0 ? 0 : low - room, high + (letter === "y" ? 1.6 : 1) * room];
}

function roundStep(least) {
  const power = 10 ** Math.floor(Math.log10(least));
  return power * [1, 2, 5, 10].find((factor) => factor * power >= least);
}

function multiples(step, low, high) {
  const found = [];
  for (let n = Math.ceil(low / step); n * step <= high && found.length < 50; n++) found.push(n * step);
  return found;
}

function tickText(value, plain) {
  if (plain) return String(Number(value.toPrecision(10)));
  const [mantissa, exponent] = Number(value.toPrecision(10)).toExponential().split("e");
  if (Number(exponent) === 0 || (Number(exponent) === 1 && mantissa === "1")) return tickText(value, true);
  return `${mantissa === "1" ? "" : `${mantissa}×`}10<sup>${String(Number(exponent)).replace("-", "−")}</sup>`;
}

function logTicks([low, high], most) {
  const inside = (value) => Math.log10(value) >= low && Math.log10(value) <= high;
  const within = (factors) => multiples(1, low - 1, high).flatMap((power) => factors.map((f) => f * 10 ** power));
  let values = multiples(Math.max(Math.ceil((high - low) / most), 1), low, high).map((power) => 10 ** power);
  if (values.length < 3 && high - low < 3) values = within(3 * (high - low) > most + 1 ? [1, 3] : [1, 2, 5]).filter(inside);
  if (values.length < 3 && high - low < 1) values = multiples(roundStep((10 ** high - 10 ** low) / most), 10 ** low, 10 ** high);
  const plain = values.every((value) => value >= 1e-3 && value <= 1e4);
  return { tickvals: values, ticktext: values.map((value) => tickText(value, plain)) };
}

// `zoomed` is the range that the reader has chosen, if any. Ticks fixed by the server would leave it bare.
export function fitAxis(given, letter, traces, pixels, fontSize, zoomed) {
  const { tickvals, ticktext, dtick, ...free } = given;
  const axis = { ...STYLE, ...(zoomed ? free : given), range: zoomed ?? given.range ?? dataRange(given, letter, traces) };
  const most = Math.min(Math.max(Math.floor(pixels / ((letter === "x" ? 4.2 : 3) * fontSize)), 3), 8);
  axis.title = { standoff: 6, font: { size: fontSize + 1 }, ...given.title };
  if (axis.tickvals || axis.visible === false) return axis;
  return { ...axis, ...(axis.type === "log" ? logTicks(axis.range, most) : { nticks: most + 1 }) };
}
