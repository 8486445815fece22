// A reading and its target over time, in SVG. A sample is {time, value, target}.

const HEIGHT = 132;
const TOP = 8;
const BOTTOM = 20;
const DIGIT_WIDTH = 6.5;
const WINDOWS_MIN = [1, 2, 5, 10];
const LONGEST_STEP_MS = 4000;

function shape(name, attributes, text) {
  const node = document.createElementNS("http://www.w3.org/2000/svg", name);

  for (const [key, value] of Object.entries(attributes)) node.setAttribute(key, value);
  if (text !== undefined) node.textContent = text;
  return node;
}

// Round numbers that take in all values. The least span keeps noise from looking like an event.
function ticksFor(values) {
  const [least, most] = [Math.min(...values), Math.max(...values)];
  const middle = (least + most) / 2;
  const span = Math.max((most - least) * 1.1, Math.abs(middle) / 500) || 1;
  const decade = 10 ** Math.floor(Math.log10(span / 3));
  const step = decade * [1, 2, 5, 10].find((factor) => factor * decade >= span / 3.001);
  const first = Math.floor(Math.max(middle - span / 2, least >= 0 ? 0 : -Infinity) / step);
  const last = Math.ceil((middle + span / 2) / step);
  const decimals = Math.min(12, Math.max(0, -Math.floor(Math.log10(step) + 1e-9)));

  return Array.from({ length: last - first + 1 }, (_, i) => (first + i) * step).map((value) => ({
    value,
    text: value.toFixed(decimals),
  }));
}

// The line breaks where there was no value. A target jumps, so it is drawn in steps.
function pathOf(samples, field, x, y) {
  return samples
    .map((sample, i) => {
      if (sample[field] === null) return "";

      const before = samples[i - 1];
      const [left, top] = [x(sample.time).toFixed(1), y(sample[field]).toFixed(1)];
      if (!before || before[field] === null || sample.time - before.time > LONGEST_STEP_MS)
        return `M${left} ${top}h0`;
      return field === "target" ? `H${left}V${top}` : `L${left} ${top}`;
    })
    .join("");
}

export function drawPlot(svg, history, now) {
  const width = svg.getBoundingClientRect().width;
  const known = now - (history[0]?.time ?? now);
  const minutes = WINDOWS_MIN.find((each) => each * 60e3 >= known) ?? WINDOWS_MIN.at(-1);
  const samples = history.filter((sample) => sample.time >= now - minutes * 60e3);
  const values = samples.flatMap((each) => [each.value, each.target]).filter((v) => v !== null);

  if (values.length === 0) {
    svg.replaceChildren(
      shape("text", { x: width / 2, y: HEIGHT / 2, class: "middle" }, "no values"),
    );
    return;
  }

  const ticks = ticksFor(values);
  const [low, high] = [ticks[0].value, ticks.at(-1).value];
  const left = 8 + DIGIT_WIDTH * Math.max(...ticks.map((tick) => tick.text.length));
  const x = (time) => width - 2 - ((now - time) / (minutes * 60e3)) * (width - 2 - left);
  const y = (value) => TOP + ((high - value) / (high - low)) * (HEIGHT - TOP - BOTTOM);

  svg.replaceChildren(
    ...ticks.flatMap(({ value, text }) => [
      shape("path", { d: `M${left} ${Math.round(y(value)) + 0.5}H${width}`, class: "grid" }),
      shape("text", { x: left - 6, y: y(value) + 4, class: "end" }, text),
    ]),
    shape("text", { x: left, y: HEIGHT - 3 }, `${minutes} min ago`),
    shape("text", { x: width, y: HEIGHT - 3, class: "end" }, "now"),
    shape("path", { d: pathOf(samples, "target", x, y), class: "aim" }),
    shape("path", { d: pathOf(samples, "value", x, y), class: "trace" }),
  );
}
