// Putting text on the page. It only ever goes in as text, never as markup.

export const NONE = "–";

// Leaves alone what has not changed, so that a selection survives.
export function put(node, text, className) {
  if (node.textContent !== String(text)) node.textContent = text;
  if (className !== undefined) node.className = className;
}

export function fromTemplate(id) {
  return document.getElementById(id).content.firstElementChild.cloneNode(true);
}

// Gives `parent` one child for each item. A child stays for as long as its key does.
export function sync(parent, items, keyOf, make, update) {
  const old = new Map([...parent.children].map((child) => [child.dataset.key, child]));

  items.forEach((item, index) => {
    const key = String(keyOf(item, index));
    const child = old.get(key) ?? make(item);

    child.dataset.key = key;
    if (parent.children[index] !== child)
      parent.insertBefore(child, parent.children[index] ?? null);
    update(child, item);
  });
  while (parent.children.length > items.length) parent.lastElementChild.remove();
}

export const joined = (...parts) => parts.filter(Boolean).join(" · ");
export const count = (number) => number.toLocaleString("en-US");
export const plural = (number, noun) => `${count(number)} ${noun}${number === 1 ? "" : "s"}`;

export function duration(ms) {
  if (ms < 1000) return `${Math.round(ms)} ms`;
  if (ms < 120e3) return `${Math.round(ms / 1e3)} s`;
  if (ms < 7200e3) return `${Math.round(ms / 60e3)} min`;
  if (ms < 172800e3) return `${Math.round(ms / 3600e3)} h`;
  return `${Math.round(ms / 86400e3)} days`;
}

// In the viewer's time zone, with the date unless it is today.
export function clock(time) {
  const date = new Date(time);
  const today = date.toDateString() === new Date().toDateString();

  return today ? date.toLocaleTimeString() : date.toLocaleString();
}

// A measurement keeps a steady number of digits. What somebody has set is shown in full.
export function valueText({ point, value, label, resolution, setpoint, unit }) {
  if (value === null) return NONE;
  if (label) return label;
  if (resolution) return value.toFixed(Math.max(0, Math.ceil(-Math.log10(resolution) - 1e-6)));
  if (setpoint || !unit || point.startsWith("user.")) return String(value);
  return value.toFixed(Math.abs(value) >= 1000 ? 1 : Math.abs(value) >= 1 ? 3 : 4);
}
