// Small helpers. Text only ever enters the page as text, never as markup.

export const $ = (id) => document.getElementById(id);

function fill(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) node.addEventListener(name.slice(2), value);
    else if (value !== false) node.setAttribute(name, value === true ? "" : value);
  }
  node.append(...children);
  return node;
}

export const el = (tag, attributes = {}, ...children) =>
  fill(document.createElement(tag), attributes, children);

export const svg = (tag, attributes = {}, ...children) =>
  fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

/** Writes only a change, so that a screen reader does not repeat itself. */
export function setText(node, text, level) {
  if (node.textContent !== String(text)) node.textContent = text;
  if (level !== undefined) node.dataset.level = level;
}

const keys = new WeakMap();

/** Rebuilds a node's children when `key` changes, and otherwise leaves the focus alone. */
export function rebuild(node, key, makeChildren) {
  const text = JSON.stringify(key);
  if (keys.get(node) === text) return;
  keys.set(node, text);
  node.replaceChildren(...makeChildren());
}

/** A bar whose notch is at 1. It falls slowly, so that a flick can be seen. */
export function makeMeter(label) {
  const bar = el("span");
  const node = el("div", { class: "meter", role: "meter", "aria-label": label }, bar);
  let shown = 0;
  function show(value) {
    shown = value == null ? 0 : Math.min(Math.max(value, shown - 0.1, 0), 1.25);
    bar.style.width = `${shown * 80}%`;
    node.classList.toggle("fired", shown >= 1);
    node.setAttribute("aria-valuenow", Math.round(Math.min(shown, 1) * 100));
    return shown >= 1;
  }
  show(0);
  return { node, show };
}

export const colour = (name) =>
  getComputedStyle(document.documentElement).getPropertyValue(`--${name}`);

export const rem = () => parseFloat(getComputedStyle(document.documentElement).fontSize);

/** Makes a uPlot that keeps the size of `box`. */
export function makePlot(box, options, data) {
  const size = () => ({ width: box.clientWidth || 300, height: box.clientHeight || 60 });
  const plot = new uPlot({ legend: { show: false }, ...options, ...size() }, data, box);
  const observer = new ResizeObserver(() => box.clientWidth && plot.setSize(size()));
  observer.observe(box);
  plot.hooks.destroy = [() => observer.disconnect()];
  return plot;
}
