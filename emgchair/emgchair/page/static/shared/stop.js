// Stop and Esc. They work on every screen, and say at once if they may not have.

import { $ } from "./dom.js";
import { relaxFace } from "./face-keys.js";
import { ask, notify, send } from "./link.js";

const ANSWER_MS = 400;
let connected = false;
let escapeSeen = false;
let doubting;

const doubt = (shown) => ($("stop-doubt").hidden = !shown);

async function stop() {
  if ($("stop").hidden) return;
  send({ do: "stop" }); // the browser may have no connection free for a request
  const answer = ask("stop", {}, () => {});
  relaxFace();
  notify("");
  clearTimeout(doubting);
  doubting = setTimeout(doubt, connected ? ANSWER_MS : 0, true);
  const mine = doubting;
  const worked = Boolean(await answer);
  if (mine !== doubting) return;
  clearTimeout(mine);
  doubt(!worked);
}

export function followStop(snapshot) {
  connected = Boolean(snapshot?.state);
  if (snapshot?.state?.armed === false) doubt(false);
}

for (const button of [$("stop"), $("big-stop")]) {
  // At the press, since a finger that slides off gives no click.
  button.addEventListener("pointerdown", stop);
  button.addEventListener("click", (event) => event.detail || stop());
}

function onEscape({ key, type, repeat }) {
  if (key !== "Escape") return;
  // A pop-up of the browser's own takes the key going down, and leaves us its coming up.
  if (type === "keydown" ? !repeat : !escapeSeen) stop();
  escapeSeen = type === "keydown";
}
addEventListener("keydown", onEscape, true);
addEventListener("keyup", onEscape, true);
addEventListener("blur", () => (escapeSeen = false));
$("stop-doubt-close").addEventListener("click", () => doubt(false));
