// Chooses the screen, and keeps the stop and the status on every one.

import * as access from "./access.js";
import * as calibrate from "./calibrate.js";
import { $, setText } from "./dom.js";
import * as drive from "./drive.js";
import { allowFaceKeys } from "./face-keys.js";
import * as fit from "./fit.js";
import * as laser from "./laser.js";
import { act, connect, notify } from "./link.js";
import * as practise from "./practise.js";
import * as review from "./review.js";
import { capital, describeChair } from "./words.js";

const views = { fit, calibrate, practise, drive, laser, review, access };
// The chair's nodes do not all speak at once.
const START_MS = 2500;
let chairSeenMs;
let hadChair = false;
let snapshot = null;
let shown = "";

function firstView({ access, profile, practice, synthetic, state }) {
  if (access && !profile) return "access";
  if (!state) return "";
  if (profile && practice) return "practise";
  chairSeenMs ??= performance.now();
  if (performance.now() - chairSeenMs < START_MS) return "";
  if (!profile) return "fit";
  return synthetic ? "practise" : "drive";
}

function offered(name) {
  if (name === "access") return Boolean(snapshot.access);
  if (name === "laser") return Boolean(snapshot.laser);
  if (!snapshot.access || name === "fit" || name === "review") return true;
  return name === "calibrate" ? snapshot.can_calibrate : Boolean(snapshot.state);
}

function showStatus() {
  // An access method on its own has no chair to stop.
  hadChair ||= Boolean(snapshot?.state);
  $("stop").hidden = !hadChair && Boolean(snapshot?.access) && snapshot.access.method !== "scan";
  if (!snapshot) return setText($("status"), "No connection", "bad");
  if (!snapshot.state && snapshot.access) return setText($("status"), "", "");
  const { title, level } = describeChair(snapshot);
  setText($("status"), title, level);
}

function showWaiting() {
  const lost = "The chair’s state is not known here. If it is moving, use its own stop switch.";
  setText($("offline-title"), snapshot ? "Waiting for the chair…" : "No connection");
  setText($("offline-text"), snapshot ? "" : `${lost} This page keeps trying.`);
}

function render() {
  let name = location.hash.slice(1);
  if (snapshot && !Object.hasOwn(views, name)) {
    name = firstView(snapshot);
    if (name) history.replaceState(null, "", `/#${name}`);
  }
  if (!snapshot) name = "";
  $("offline").hidden = Boolean(name);
  for (const each in views) {
    const link = document.querySelector(`nav a[href="#${each}"]`);
    $(`view-${each}`).hidden = each !== name;
    link.ariaCurrent = each === name ? "page" : null;
    if (snapshot) link.hidden = each !== name && !offered(each);
  }
  showStatus();
  if (name !== shown) {
    shown = name;
    document.title = name ? `${capital(name)} – emgchair` : "emgchair";
    views[name]?.enter?.();
  }
  const idle = snapshot?.calibration.stage === "idle";
  allowFaceKeys(idle && snapshot.synthetic && name !== "review" && name !== "calibrate");
  if (name) views[name].show?.(snapshot);
  else showWaiting();
}

for (const button of [$("stop"), $("big-stop")]) {
  // At the press, since a finger that slides off gives no click.
  button.addEventListener("pointerdown", () => act("stop"));
  button.addEventListener("click", (event) => event.detail || act("stop"));
}
addEventListener("keydown", (event) => event.key === "Escape" && !event.repeat && act("stop"), true);
for (const button of document.querySelectorAll("[data-do]")) {
  button.addEventListener("click", () => act(button.dataset.do));
}
$("notice-close").addEventListener("click", () => notify(""));
addEventListener("hashchange", render);
history.replaceState(null, "", `/${location.hash}`); // the token is in a cookie by now

connect({
  wantsTraces: () => shown === "fit",
  onConstants(constants) {
    for (const view of Object.values(views)) view.prepare?.(constants);
  },
  onSnapshot(latest) {
    snapshot = latest;
    if (latest?.frames) fit.take(latest.frames);
    render();
  },
});
