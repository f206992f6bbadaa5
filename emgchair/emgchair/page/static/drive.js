// The chair at a glance.

import { $, setText } from "./dom.js";
import { act } from "./link.js";
import { COMMANDS, describeChair, describeOffer, gestureFor, offersArming } from "./words.js";

function direction(state) {
  if (state.linear_mps < 0) return "m/s backward";
  if (state.linear_mps > 0) return "m/s forward";
  return state.reverse ? "Reverse chosen" : "m/s";
}

export function show(snapshot) {
  const { state, profile, access } = snapshot;
  const { title, level, why, next } = describeChair(snapshot);
  $("drive-state").dataset.level = level;
  setText($("drive-title"), title);
  setText($("drive-why"), why);
  $("drive-why").classList.toggle("long", why.length > 40);
  setText($("drive-next"), next);
  const dismissable = Boolean(state?.not_ready.endsWith("can dismiss it"));
  $("drive-dismiss").hidden = !dismissable;
  $("drive-arm").hidden = dismissable || !offersArming(snapshot);

  setText($("drive-speed"), state ? Math.abs(state.linear_mps).toFixed(1) : "–");
  setText($("drive-direction"), state ? direction(state) : "");
  const turn = Math.sign(state?.angular_radps ?? 0);
  $("drive-arrow").setAttribute("transform", `rotate(${-90 * turn})`);
  $("drive-arrow").toggleAttribute("hidden", !state);
  setText($("drive-turn"), state ? ["Right", "Straight", "Left"][turn + 1] : "");

  const command = state?.last_command ?? "";
  setText($("drive-command"), COMMANDS[command] ?? (command || "–"));
  setText($("drive-gesture"), describeOffer(access, state) || gestureFor(command, profile));
}

$("drive-arm").addEventListener("click", () => act("arm"));
