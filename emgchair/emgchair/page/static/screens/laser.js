// What the laser sees around the chair's outline. Units are metres, and ahead is up.

import { $, el, rebuild, setText } from "../shared/dom.js";
import { act } from "../shared/link.js";
import { sentence } from "../shared/words.js";

const SAID_BY = { tf: "as tf says", settings: "as the settings say", "": "by a guess" };
const HELP_OFF = "Steering help is off. It needs a level floor, and the laser’s place.";

function dots(pairs) {
  let path = "";
  for (let at = 0; at < pairs.length; at += 2) path += `M${-pairs[at + 1]} ${-pairs[at]}h0`;
  return path;
}

function describeMounting({ scan_pose: [x, y, yaw], upside_down, mounted_by }) {
  const turn = `turned by ${Math.round((yaw * 180) / Math.PI)}°${upside_down ? ", upside down" : ""}`;
  return `It sits ${x.toFixed(2)} m ahead of the axle and ${y.toFixed(2)} m to its left, ${turn}, ${SAID_BY[mounted_by]}.`;
}

export const offered = ({ laser }) => Boolean(laser);

export function enter() {
  setText($("laser-learned"), "");
}

export function show({ laser, state }) {
  $("laser-picture").toggleAttribute("hidden", !laser);
  $("laser-learn").disabled = !laser || Boolean(state?.armed);
  setText($("laser-mounting"), laser ? describeMounting(laser) : "No scan is arriving.");
  setText($("laser-help"), laser ? (laser.assist ? "Steering help is on." : HELP_OFF) : "");
  const notes = laser?.notes ?? [];
  rebuild($("laser-notes"), notes, () => notes.map((note) => el("li", {}, sentence(note))));
  if (!laser) return;
  const { outline_m: [front_m, rear_m, width_m], scan_pose: [x, y], points_m } = laser;
  const [left, top] = [-width_m / 2, -front_m];
  $("laser-outline").setAttribute("d", `M${left} ${top}h${width_m}v${front_m + rear_m}H${left}zM-.1 0 0-.1 .1 0`);
  $("laser-place").setAttribute("d", `M${-y - 0.05} ${-x}h.1m-.05-.05v.1`);
  for (const kind in points_m) $(`laser-${kind}`).setAttribute("d", dots(points_m[kind]));
}

$("laser-learn").addEventListener("click", async () => {
  setText($("laser-learned"), sentence((await act("learn_mask"))?.message));
});
