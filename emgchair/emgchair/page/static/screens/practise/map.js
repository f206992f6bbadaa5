// The simulator from above. Units are metres, with y upward.

import { $, rebuild, svg } from "../../shared/dom.js";

const TRAIL_STEP_M = 0.05;
const LONGEST_TRAIL = 2000;
const MARGIN_M = 0.15;

const points = (list) => list.map(([x, y]) => `${x},${-y}`).join(" ");
const trailLine = svg("polyline", { class: "trail" });
const chair = svg(
  "g",
  {},
  svg("rect", { class: "seat", x: -0.45, y: -0.26, width: 1, height: 0.52, rx: 0.14 }),
  ...[-0.32, 0.23].map((y) => svg("rect", { class: "wheel", x: -0.27, y, width: 0.54, height: 0.09, rx: 0.04 })),
  svg("path", { class: "nose", d: "M0.15-0.13 0.35 0 0.15 0.13" }),
);
const walkers = svg("path", { class: "people" });
let trail = [];
let distanceM = 0;

function draw({ walls, route, goal_radius_m }) {
  const span = (values) => {
    const low = Math.min(...values) - MARGIN_M;
    return [low, Math.max(...values) + MARGIN_M - low];
  };
  const [left, width] = span(walls.flat().map(([x]) => x));
  const [top, height] = span(walls.flat().map(([, y]) => -y));
  $("map").setAttribute("viewBox", [left, top, width, height].join(" "));
  const [x, y] = route.at(-1);
  return [
    svg("polyline", { class: "route", points: points(route) }),
    svg("circle", { class: "goal", cx: x, cy: -y, r: goal_radius_m }),
    svg("text", { x, y: 0.13 - y }, "Goal"),
    ...walls.map((corners) => svg("polygon", { class: "wall", points: points(corners) })),
    trailLine,
    walkers,
    chair,
  ];
}

export function showMap(course, { pose: [x, y, yaw], distance_m, people }) {
  rebuild($("map"), course.route, () => draw(course));
  walkers.setAttribute("d", people.map(([atX, atY]) => `M${atX} ${-atY}h0`).join(""));
  const last = trail.at(-1);
  const stepM = last ? Math.hypot(x - last[0], y - last[1]) : 0;
  if (distance_m < distanceM || stepM > 1) trail = [];
  distanceM = distance_m;
  if (!trail.length || stepM > TRAIL_STEP_M) {
    trail = [...trail.slice(-LONGEST_TRAIL), [x, y]];
    trailLine.setAttribute("points", points(trail));
  }
  chair.setAttribute("transform", `translate(${x} ${-y}) rotate(${(-yaw * 180) / Math.PI})`);
}
