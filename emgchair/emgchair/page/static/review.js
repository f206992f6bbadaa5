// Signals, triggers, patterns and commands on one time line. Each has a lane, one unit high.

import { $, colour, el, makePlot, rem, setText } from "./dom.js";
import { act, ask, notify, post } from "./link.js";
import { offerTeaching, openTeaching } from "./teach.js";
import { COMMANDS, clock } from "./words.js";

const LANES = { triggers: "Triggers", patterns: "Patterns", commands: "Commands" };
const NAMES = {
  ...COMMANDS,
  FSCT: "Brows",
  FDCT: "Twice",
  LECT: "Left eye",
  RECT: "Right eye",
  EC: "Eye shut",
  RJM: "Jaw",
};
const NARROWEST_S = 1;
let plot = null;

export async function enter() {
  const { names = [] } = (await ask("list_recordings")) ?? {};
  const chosen = $("recordings").value;
  const options = names.map((name) => el("option", { value: name, selected: name === chosen }, name));
  $("recordings").replaceChildren(...(names.length ? options : [el("option", {}, "None in this folder")]));
  $("recordings").disabled = $("review-open").disabled = !names.length;
}

/** Scales a signal into its lane. */
function inLane(values, middle, leastUv, share) {
  const largest = values.reduce((most, value) => Math.max(most, Math.abs(value)), leastUv);
  return values.map((value) => middle + (share * value) / largest);
}

function drawSpans(chart, spans, middle, fill) {
  const { ctx, bbox } = chart;
  const unit = rem() * devicePixelRatio;
  const y = chart.valToPos(middle, "y", true);
  const freeFrom = [-Infinity, -Infinity]; // a name goes above its bar, or else below
  ctx.save();
  ctx.beginPath();
  ctx.rect(bbox.left, bbox.top, bbox.width, bbox.height);
  ctx.clip();
  ctx.font = `${Math.round(0.75 * unit)}px system-ui`;
  ctx.textAlign = "left";
  ctx.textBaseline = "bottom";
  for (const [startS, endS, code] of spans) {
    const [left, right] = [startS, endS].map((t) => chart.valToPos(t, "x", true));
    if (right < bbox.left || left > bbox.left + bbox.width) continue;
    ctx.fillStyle = fill;
    ctx.fillRect(left, y - 0.2 * unit, Math.max(right - left, 0.25 * unit), 0.4 * unit);
    const name = NAMES[code] ?? code;
    const x = Math.max(left, bbox.left);
    const row = freeFrom.findIndex((from) => x >= from);
    if (row < 0) continue;
    ctx.fillStyle = colour("ink");
    ctx.fillText(name, x, y + [-0.25, 1.1][row] * unit);
    freeFrom[row] = x + ctx.measureText(name).width + 0.3 * unit;
  }
  ctx.restore();
}

function draw(line) {
  const titles = [...line.channels, ...Object.values(LANES)];
  const middle = (lane) => titles.length - lane - 0.5;
  const font = `${Math.round(0.8 * rem())}px system-ui`;
  const axis = { font, stroke: colour("muted"), ticks: { show: false } };
  const series = [{}];
  const data = [line.t_s];
  line.channels.forEach((_, lane) => {
    const floor = middle(lane) - 0.42;
    const points = { show: false };
    series.push({ stroke: colour("muscle"), fill: "#f4dfca", fillTo: floor, width: 1, points });
    series.push({ stroke: colour("accent"), width: 1.2, points });
    data.push(inLane(line.muscle_uv[lane], floor, 50, 0.84), inLane(line.slow_uv[lane], middle(lane), 100, 0.44));
  });
  const drawLanes = (chart) =>
    Object.keys(LANES).forEach((name, index) => {
      const fill = colour(["edge", "muscle", "accent"][index]);
      drawSpans(chart, line[name], middle(line.channels.length + index), fill);
    });
  const options = {
    series,
    cursor: { y: false, points: { show: false } },
    padding: [2, 16, 0, 0],
    scales: { x: { time: false }, y: { range: [0, titles.length] } },
    axes: [
      {
        ...axis,
        size: 1.6 * rem(),
        space: 5 * rem(),
        grid: { stroke: colour("line"), width: 1 },
        values: (_plot, splits) => splits.map((t) => (t < 600 ? `${Number(t.toFixed(2))} s` : clock(t))),
      },
      {
        ...axis,
        size: 7 * rem(),
        grid: { show: false },
        splits: () => titles.map((_, lane) => middle(lane)),
        values: () => titles,
      },
    ],
    hooks: { draw: [drawLanes] },
  };
  $("time-line").style.minHeight = `${2 * titles.length + 2}rem`;
  plot = makePlot($("time-line"), options, data);
}

function look(centreS, widthS) {
  const [first, last] = [plot.data[0][0], plot.data[0].at(-1)];
  const width = Math.min(Math.max(widthS, NARROWEST_S), last - first);
  const min = Math.min(Math.max(centreS - width / 2, first), last - width);
  plot.setScale("x", { min, max: min + width });
}

let opening = 0;

async function open(name, request, listed = false) {
  const mine = ++opening;
  plot?.destroy();
  plot = null;
  $("review-tools").hidden = true;
  setText($("review-note"), `Reading ${name}…`);
  const line = await request;
  if (mine !== opening) return;
  if (!line) return setText($("review-note"), `${name} could not be opened.`);
  const count = `${line.commands.length} ${line.commands.length === 1 ? "command" : "commands"}`;
  const judge = line.own_profile ? "Its own profile" : "The profile in use";
  const found = line.note ? `Signals only, as ${line.note}.` : `${judge} hears ${count}.`;
  setText($("review-note"), `${name}, ${clock(Math.round(line.t_s.at(-1)))} long. ${found}`);
  $("review-commands").replaceChildren(
    el("option", { value: "" }, "Go to a command…"),
    ...line.commands.map(([t, , code]) => el("option", { value: t }, `${t.toFixed(1)} s: ${NAMES[code]}`)),
  );
  $("review-tools").hidden = false;
  offerTeaching(listed && !line.note ? name : "", line.commands);
  draw(line);
}

$("review-form").addEventListener("submit", (event) => {
  event.preventDefault();
  const name = $("recordings").value;
  open(name, act("review", { name }), true);
});
$("review-browse").addEventListener("click", () => $("review-file").click());
$("review-file").addEventListener("change", ({ target }) => {
  const [file] = target.files;
  notify("");
  if (file) open(file.name, post("/api/upload", file));
  target.value = "";
});
$("review-commands").addEventListener("change", ({ target }) => target.value && look(Number(target.value), 8));
for (const button of $("review-tools").querySelectorAll("[data-zoom], [data-pan]")) {
  button.addEventListener("click", () => {
    const { zoom = 1, pan = 0 } = button.dataset;
    const { min, max } = plot.scales.x;
    look((min + max) / 2 + pan * (max - min), zoom * (max - min));
  });
}
$("teach-open").addEventListener("click", () => openTeaching((plot.scales.x.min + plot.scales.x.max) / 2));
