// The rider's screen.

import { makeBanner } from "../shared/banner.js";
import { expectsChair, goesBackward } from "../shared/chair-state.js";
import { $, el, rebuild, setText } from "../shared/dom.js";
import { showGuide } from "../shared/guide.js";
import { COMMANDS, sentence } from "../shared/words.js";

const LOW_BATTERY = 0.25;
const banner = makeBanner($("drive-state"), "drive", "h1");
export const enter = banner.enter;
export const offered = expectsChair;

function direction({ linear_mps, angular_radps }, backward) {
  const way = linear_mps ? `m/s ${backward ? "backward" : "forward"}` : "m/s";
  return angular_radps ? `${way}, turning ${angular_radps > 0 ? "left" : "right"}` : way;
}

function showMotion(snapshot) {
  const { state } = snapshot;
  const backward = goesBackward(snapshot);
  const [linear, turn] = [state?.linear_mps ?? 0, Math.sign(state?.angular_radps ?? 0)];
  setText($("drive-speed"), state ? Math.abs(linear).toFixed(1) : "–");
  setText($("drive-direction"), state ? direction(state, backward) : "");
  const degrees = backward ? 180 - 45 * turn : -(linear ? 45 : 90) * turn;
  $("drive-arrow").setAttribute("transform", `rotate(${degrees})`);
  $("drive-arrow").toggleAttribute("hidden", !(linear || turn || backward));
  const sides = (state?.blocked_side ?? "").split(" ");
  for (const bar of $("drive-sides").children) bar.toggleAttribute("hidden", !sides.includes(bar.dataset.side));
}

function describeSignal({ intent }) {
  if (!intent) return ["No signal", "bad"];
  if (intent.signal === "good") return ["Good signal", "good"];
  return [sentence(intent.problem).slice(0, -1), intent.signal === "lost" ? "bad" : "warn"];
}

function lastCommand({ armed, last_command, reverse }) {
  if (!armed || !last_command) return "";
  return (reverse && { SU: "Back", SD: "Reverse" }[last_command]) || (COMMANDS[last_command] ?? last_command);
}

function factsOf(snapshot) {
  const { state, rider, battery, silence } = snapshot;
  if (!state) return [];
  const place = state.paces_mps.indexOf(state.pace_mps) + 1;
  return [
    rider && [rider === "demo" ? "Synthetic rider" : rider],
    [state.simulated ? "Simulator" : "Real chair"],
    place && [`Pace ${place} of ${state.paces_mps.length}`],
    lastCommand(state) && [`Last: ${lastCommand(state)}`],
    describeSignal(snapshot),
    battery != null && [`Battery ${Math.round(100 * battery)} %`, battery > LOW_BATTERY ? "good" : "bad"],
    silence && ["No sound", "warn"],
  ].filter(Boolean);
}

export function show(snapshot) {
  banner.show(snapshot);
  showMotion(snapshot);
  showGuide($("drive-guide"), snapshot, true);
  const facts = factsOf(snapshot);
  rebuild($("drive-facts"), facts, () =>
    facts.map(([text, level]) => el("li", { class: level ? "badge" : "fact", "data-level": level ?? false }, text)),
  );
}
