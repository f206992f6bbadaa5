// Signals and events on one time line. Each has a lane, one unit high.

import { colour, makePlot, rem } from "../../shared/dom.js";
import { COMMANDS, clock, plain } from "../../shared/words.js";

const RIDE_LANES = { modes: "State", speeds: "Speed", commands: "Obeyed", unheeded: "Only heard" };
const DECODED_LANES = { triggers: "Triggers", patterns: "Patterns", commands: "Commands" };
const NAMES = {
  ...COMMANDS,
  FSCT: "Brows",
  FDCT: "Twice",
  LECT: "Left eye",
  RECT: "Right eye",
  EC: "Eye shut",
  RJM: "Jaw",
};
const FILLS = { commands: "accent", patterns: "muscle", Armed: "good", Paused: "bad", Reverse: "reverse" };
const NARROWEST_S = 1;
const LEAST_TOP_MPS = 0.3;

/** Scales a signal into its lane. */
function inLane(values, middle, leastUv, share) {
  const largest = values.reduce((most, value) => Math.max(most, Math.abs(value)), leastUv);
  return values.map((value) => middle + (share * value) / largest);
}

function drawSpans(chart, spans, middle, lane) {
  const { ctx, bbox } = chart;
  const unit = rem() * devicePixelRatio;
  const y = chart.valToPos(middle, "y", true);
  const freeFrom = [-Infinity, -Infinity]; // a name goes above its bar, or else below
  for (const [startS, endS, code] of spans) {
    const [left, right] = [startS, endS].map((t) => chart.valToPos(t, "x", true));
    if (right < bbox.left || left > bbox.left + bbox.width) continue;
    ctx.fillStyle = colour(FILLS[code] ?? FILLS[lane] ?? "edge");
    ctx.fillRect(left, y - 0.2 * unit, Math.max(right - left, 0.25 * unit), 0.4 * unit);
    const name = NAMES[code] ?? code;
    const x = Math.max(left, bbox.left);
    const row = freeFrom.findIndex((from) => x >= from);
    if (row < 0) continue;
    ctx.fillStyle = colour("ink");
    ctx.fillText(name, x, y + [-0.25, 1.1][row] * unit);
    freeFrom[row] = x + ctx.measureText(name).width + 0.3 * unit;
  }
}

const topSpeed = (speeds) => speeds.reduce((most, [, speed]) => Math.max(most, Math.abs(speed)), 0);

function drawSpeed(chart, speeds, middle, endS) {
  const top = Math.max(topSpeed(speeds), LEAST_TOP_MPS);
  const at = (t, speed) => [chart.valToPos(t, "x", true), chart.valToPos(middle - 0.2 + (0.65 * speed) / top, "y", true)];
  chart.ctx.fillStyle = colour("good");
  speeds.forEach(([t, speed], index) => {
    const [[left, floor], [right, height]] = [at(t, 0), at(speeds[index + 1]?.[0] ?? endS, speed)];
    chart.ctx.fillRect(left, floor, Math.max(right - left, 1), height - floor || 1);
  });
}

/** The ticks get as many decimals as tell them apart. */
const tickLabels = (_plot, splits, _axis, _space, step) => splits.map((t) => clock(t, (String(step).split(".")[1] ?? "").length));

/** Draws `line` into `box`. Returns the plot, with `look` added. */
export function drawTimeLine(box, line) {
  const lanes = line.ride ? RIDE_LANES : DECODED_LANES;
  const titles = [...line.channels.map((name) => (name.includes("_") ? plain(name) : name)), ...Object.values(lanes)];
  const [first, last] = [line.t_s[0], Math.max(line.t_s.at(-1), line.ride?.end_s ?? 0)];
  const middle = (lane) => titles.length - lane - 0.5;
  const axis = { font: `${Math.round(0.8 * rem())}px system-ui`, stroke: colour("muted"), ticks: { show: false } };
  const series = [{}];
  const data = [[...line.t_s, last + 0.01]];
  line.channels.forEach((_, lane) => {
    const floor = middle(lane) - 0.42;
    const points = { show: false };
    series.push({ stroke: colour("muscle"), fill: "#f4dfca", fillTo: floor, width: 1, points });
    series.push({ stroke: colour("accent"), width: 1.2, points });
    data.push([...inLane(line.muscle_uv[lane], floor, 50, 0.84), null]);
    data.push([...inLane(line.slow_uv[lane], middle(lane), 100, 0.44), null]);
  });
  function drawLanes(chart) {
    const { ctx, bbox } = chart;
    ctx.save();
    ctx.beginPath();
    ctx.rect(bbox.left, bbox.top, bbox.width, bbox.height);
    ctx.clip();
    ctx.font = `${Math.round(0.75 * rem() * devicePixelRatio)}px system-ui`;
    ctx.textAlign = "left";
    ctx.textBaseline = "bottom";
    Object.keys(lanes).forEach((lane, index) => {
      const height = middle(line.channels.length + index);
      if (lane === "speeds") drawSpeed(chart, line.ride.speeds, height, last);
      else drawSpans(chart, (line.ride ?? line.heard)[lane], height, lane);
    });
    ctx.restore();
  }
  const options = {
    series,
    cursor: { y: false, points: { show: false } },
    padding: [2, 20, 0, 0],
    scales: { x: { time: false }, y: { range: [0, titles.length] } },
    axes: [
      {
        ...axis,
        size: 1.6 * rem(),
        space: 4.5 * rem(),
        incrs: [0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 1800, 3600, 7200, 21600, 86400],
        grid: { stroke: colour("line"), width: 1 },
        values: tickLabels,
      },
      {
        ...axis,
        size: 6.8 * rem(),
        grid: { show: false },
        splits: () => titles.map((_, lane) => middle(lane)),
        values: () => titles,
      },
    ],
    hooks: { draw: [drawLanes] },
  };
  box.style.minHeight = `${1.8 * titles.length + 2}rem`;
  const plot = makePlot(box, options, data);
  plot.look = (centreS, widthS) => {
    const width = Math.min(Math.max(widthS, NARROWEST_S), last - first);
    const min = Math.min(Math.max(centreS - width / 2, first), last - width);
    plot.setScale("x", { min, max: min + width });
  };
  return plot;
}

export const describeSpeed = ({ speeds }) => `Its top speed was ${topSpeed(speeds).toFixed(1)} m/s.`;
