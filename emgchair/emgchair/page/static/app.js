// Chooses the screen, and keeps the stop and the status on every one.

import * as access from "./screens/access.js";
import * as calibrate from "./screens/calibrate.js";
import * as drive from "./screens/drive.js";
import * as fit from "./screens/fit.js";
import * as laser from "./screens/laser.js";
import * as practise from "./screens/practise.js";
import * as review from "./screens/review.js";
import { describeChair } from "./shared/chair-state.js";
import { $, el, rebuild, setText } from "./shared/dom.js";
import { allowFaceKeys } from "./shared/face-keys.js";
import { act, connect, notify } from "./shared/link.js";
import { followStop } from "./shared/stop.js";
import "./shared/taps.js";
import { CALLS, capital, sentence } from "./shared/words.js";

// In the order of their tabs. Each has a section `view-NAME` in index.html, and exports `show(snapshot)`.
// It may also export `prepare(constants)`, `enter()`, `offered(snapshot)` and `keepsKeys`.
const views = { fit, calibrate, practise, drive, laser, review, access };
// The chair's nodes do not all speak at once.
const START_MS = 2500;
let chairSeenMs;
let hadChair = false;
let snapshot = null;
let shown = "";
let wasArmed;

function firstView({ access, profile, practice, synthetic, state, scan }) {
  if (!state) return access && !scan ? "access" : "";
  if ((profile || scan) && practice) return "practise";
  chairSeenMs ??= performance.now();
  if (performance.now() - chairSeenMs < START_MS) return "";
  if (!profile && !scan) return snapshot.calibration.stage === "idle" ? "fit" : "calibrate";
  return synthetic ? "practise" : "drive";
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

function showAlerts() {
  const state = snapshot?.state;
  // Whatever a notice said was about the chair as it was before.
  if (state && state.armed !== wasArmed) notify("");
  wasArmed = state?.armed;
  $("call").hidden = !state?.calling;
  setText($("call-text"), state?.calling ? (CALLS[state.calling] ?? "Calling for help.") : "");
  const warnings = snapshot?.warnings ?? [];
  rebuild($("warnings"), warnings, () => warnings.map((text) => el("p", { class: "alert" }, sentence(text))));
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
    if (snapshot) link.hidden = each !== name && views[each].offered?.(snapshot) === false;
  }
  showStatus();
  showAlerts();
  followStop(snapshot);
  if (name !== shown) {
    notify("");
    shown = name;
    document.title = name ? `${capital(name)} – emgchair` : "emgchair";
    views[name]?.enter?.();
  }
  allowFaceKeys(snapshot?.synthetic && !snapshot.held && !views[name]?.keepsKeys);
  if (name) views[name].show(snapshot);
  else showWaiting();
}

document.querySelector("nav").append(...Object.keys(views).map((name) => el("a", { href: `#${name}`, hidden: true }, capital(name))));
for (const button of document.querySelectorAll("[data-do]")) {
  button.addEventListener("click", () => act(button.dataset.do));
}
$("notice-close").addEventListener("click", () => notify(""));
addEventListener("hashchange", render);
history.replaceState(null, "", `/${location.hash}`); // the token is in a cookie by now

connect({
  screen: () => (document.hidden ? "" : location.hash.slice(1)),
  onConstants(constants) {
    for (const view of Object.values(views)) view.prepare?.(constants);
  },
  onSnapshot(latest) {
    snapshot = latest;
    render();
  },
});
