// Live traces, and each electrode's quality.

import { $, colour, el, makePlot, rebuild, setText } from "../shared/dom.js";
import { act } from "../shared/link.js";
import { plain } from "../shared/words.js";
import { showHead } from "./fit/head.js";

const FRAMES = 600;
const LEAST_SPAN_UV = 100;
const places = Array.from({ length: FRAMES }, (_, place) => place);
let frames = [];
let rows = [];

export function enter() {
  frames = [];
}

function evenRange(_plot, low, high) {
  const span = Math.ceil(Math.max(-low, high, LEAST_SPAN_UV) / LEAST_SPAN_UV) * LEAST_SPAN_UV;
  return [-span, span];
}

function makeRow({ name }) {
  const badge = el("span", { class: "badge" });
  const advice = el("p", { class: "muted small" });
  const box = el("div", { class: "plot", role: "img", "aria-label": `The last 6 s of ${name}` });
  const points = { show: false };
  const options = {
    cursor: { show: false },
    padding: [2, 0, 2, 0],
    scales: { x: { time: false }, y: { range: evenRange } },
    axes: [{ show: false }, { show: false }],
    series: [
      {},
      { stroke: colour("muscle"), fill: "#f4dfca", width: 1, points },
      { stroke: colour("accent"), width: 1.5, points },
    ],
  };
  const plot = makePlot(box, options, [[], [], []]);
  const words = name.includes("_") ? plain(name) : name;
  const onclick = (event) => {
    event.preventDefault(); // the box shows only what the chair has taken
    act("use_channel", { name, used: event.target.checked });
  };
  const used = el("input", { type: "checkbox", "aria-label": `Use ${words}`, onclick });
  const about = el("div", { class: "electrode" }, el("label", { class: "check" }, used, el("b", {}, words)), badge, advice);
  const scale = el("span", { class: "scale muted small" });
  return { node: el("li", { class: "card" }, about, box, scale), used, badge, advice, plot, scale };
}

function summary(electrodes) {
  if (!electrodes.length) return "No signal is arriving. Switch the headband on, and check its cable.";
  const used = electrodes.filter(({ level }) => level !== "off");
  const poor = used.filter(({ level }) => level !== "good").length;
  if (!poor) return "Every electrode is good.";
  const spare = used.length > 4 ? " Untick any input that has no electrode." : "";
  return `${poor} of ${used.length} electrodes ${poor > 1 ? "need" : "needs"} attention.${spare}`;
}

export function show({ electrodes, can_calibrate, profile, frames: latest }) {
  frames = frames.concat(latest).slice(-FRAMES);
  showHead($("head"), electrodes);
  setText($("fit-summary"), summary(electrodes));
  $("fit-next").hidden = !can_calibrate;
  rebuild($("electrodes"), electrodes.map(({ name }) => name), () => {
    for (const row of rows) row.plot.destroy();
    rows = electrodes.map(makeRow);
    return rows.map((row) => row.node);
  });
  const blank = Array(FRAMES - frames.length).fill(null);
  const column = (index) => blank.concat(frames.map((frame) => frame[index] ?? null));
  electrodes.forEach(({ name, words, level, advice }, index) => {
    const off = level === "off";
    rows[index].used.checked = !off;
    rows[index].node.classList.toggle("off", off);
    setText(rows[index].badge, words, level);
    setText(rows[index].advice, off && profile?.channels.includes(name) ? "The profile in use still needs it." : advice);
    if (off) return;
    rows[index].plot.setData([places, column(electrodes.length + index), column(index)]);
    setText(rows[index].scale, `±${rows[index].plot.scales.y.max ?? LEAST_SPAN_UV} µV`);
  });
}
