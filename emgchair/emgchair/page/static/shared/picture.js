// A face that shows each step. It is a mirror image: the rider's left is on the left.

import { svg } from "./dom.js";

const path = (d, kind = "") => svg("path", { d, class: kind });

function eye(x, shut, glance) {
  if (shut) {
    const lid = path(`M${x - 8} 53q8 5 16 0M${x - 6} 59l-2 3M${x} 60v3M${x + 6} 59l2 3`);
    return [svg("ellipse", { cx: x, cy: 57, rx: 14, ry: 11, class: "shut" }), lid]; // plain even when small
  }
  return [svg("ellipse", { cx: x + glance, cy: 54, rx: 3.4, ry: 4.4, class: "pupil" })];
}

const MOUTHS = {
  jaw: "M50 77h20a5.5 5.5 0 0 1 0 11h-20a5.5 5.5 0 0 1 0-11zM45 82.5h30",
  bite: "M50 77h20a5.5 5.5 0 0 1 0 11h-20a5.5 5.5 0 0 1 0-11zM45 82.5h30",
  talk: "M52 82a8 6 0 1 0 16 0a8 6 0 1 0-16 0",
  smile: "M43 76h34q-3 14-17 14t-17-14z",
};
const RAISE = "M12 48v-15m-5 5 5-5 5 5M108 48v-15m-5 5 5-5 5 5";
const HINTS = {
  jaw: "M9 82h12m-5-5 5 5-5 5M111 82h-12m5-5-5 5 5 5",
  brow: RAISE,
  brow_double: `${RAISE}M7 30l5-5 5 5M103 30l5-5 5 5`,
  left_wink: "M3 54h11m-5-5 5 5-5 5",
  right_wink: "M117 54h-11m5-5-5 5 5 5",
  bite: "M9 70v8m-4-4 4 4 4-4M9 94v-8m-4 4 4-4 4 4",
  swallow: "M104 82v18m-5-5 5 5 5-5",
  talk: "M100 80q4 6 0 12M106 76q7 10 0 20",
  look_around: "M14 54h-11m5-5-5 5 5 5M106 54h11m-5-5 5 5-5 5",
};

export function facePicture(label) {
  const raised = label.startsWith("brow");
  const brow = (x, winks) => path(raised ? `M${x - 9} 39q9-10 18 0` : `M${x - 9} ${winks ? 46 : 43}q9-4 18 0`);
  const glance = label === "look_around" ? 4 : 0;
  return svg(
    "svg",
    { viewBox: "0 0 120 108", class: "face", "aria-hidden": "true" },
    svg("ellipse", { cx: 60, cy: 54, rx: 41, ry: 48, class: "head" }),
    path("M26 26q34-10 68 0", "band"),
    brow(44, label === "left_wink"),
    brow(76, label === "right_wink"),
    ...eye(44, label === "left_wink" || label === "blink", glance),
    ...eye(76, label === "right_wink" || label === "blink", glance),
    path("M57 67q3 3 6 0"),
    svg("path", { d: MOUTHS[label] ?? "M49 80q11 7 22 0", fill: label in MOUTHS ? "#fff" : "none" }),
    path(HINTS[label] ?? "", "hint"),
  );
}
