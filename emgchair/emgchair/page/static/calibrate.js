// The guided round, its verdict, and the saved profiles.

import { $, el, rebuild, setText } from "./dom.js";
import { act, ask } from "./link.js";
import { facePicture } from "./picture.js";
import { GESTURES, capital, clock, sentence } from "./words.js";

let steps = [];
let saved = { names: [], folder: "" };
let stage = "";
let panel = "";
let inUse;

const chosen = () => [...$("round-gestures").querySelectorAll(":checked")].map((box) => box.value);

function showLength() {
  const labels = chosen();
  const seconds = steps
    .filter((step) => !step.gesture || labels.includes(step.label))
    .reduce((sum, step) => sum + ($("round-short").checked ? step.short_s : step.full_s), 0);
  setText($("round-length"), `Takes ${clock(seconds)}. The chair stays disarmed.`);
}

export function prepare(constants) {
  steps = constants.steps;
  rebuild($("round-gestures"), constants.gestures, () =>
    constants.gestures.map((label) => {
      const box = el("input", { type: "checkbox", value: label, checked: true });
      return el("label", {}, facePicture(label), GESTURES[label], box);
    }),
  );
  showLength();
}

export function enter() {
  inUse = undefined;
}

function profileRow(name) {
  const [, rider, day, hour, minute] = name.match(/^(.*)_(\d{4}-\d\d-\d\d)_(\d\d)(\d\d)[\d-]+$/) ?? [];
  const words = rider
    ? [rider.replaceAll("-", " "), el("small", { class: "muted" }, `${day}, ${hour}:${minute}`)]
    : [name];
  const use = () => act("use_profile", { name });
  const control =
    name === inUse
      ? el("span", { class: "badge", "data-level": "good" }, "In use")
      : el("button", { "aria-label": `Use ${name}`, onclick: use }, "Use");
  return el("li", {}, el("span", {}, ...words), control);
}

function showProfiles(profile) {
  const name = profile?.name ?? null;
  if (name !== inUse) {
    inUse = name;
    ask("list_profiles").then((answer) => (saved = answer ?? saved));
  }
  const names = inUse && !saved.names.includes(inUse) ? [inUse, ...saved.names] : saved.names;
  rebuild($("profiles"), [names, inUse], () =>
    names.length ? names.map(profileRow) : [el("li", { class: "muted" }, "None yet.")],
  );
  setText($("profiles-folder"), saved.folder && `Earlier profiles are always kept, in ${saved.folder}`);
}

function prompt({ phase, step, cue_left_s }) {
  const count = Math.ceil(cue_left_s);
  if (stage === "paused") return "Paused";
  if (phase === "act") return step.gesture ? "Now" : `Now · ${count}`;
  return { intro: "Get ready", ready: count, relax: "Relax" }[phase];
}

function showCue(round, electrodes) {
  const { step, phase } = round;
  const face = phase === "intro" || phase === "act" ? step.label : "rest";
  rebuild($("cue-picture"), face, () => [facePicture(face)]);
  const place = `Step ${steps.findIndex(({ label }) => label === step.label) + 1} of ${steps.length}`;
  setText($("cue-count"), step.gesture ? `${place} · try ${round.clip} of ${step.clips}` : place);
  setText($("cue-title"), step.title);
  setText($("cue-instruction"), step.instruction);
  setText($("cue-now"), prompt(round));
  $("cue-now").classList.toggle("act", phase === "act");
  const bad = electrodes.find(({ level }) => level === "bad");
  const problem = bad ? `${bad.name}: ${bad.words.toLowerCase()}. Pause, and see Fit.` : "";
  setText($("cue-problem"), electrodes.length ? problem : "No signal is arriving, so the round waits.");
  $("round-progress").value = round.done;
  setText($("round-left"), `${clock(round.left_s)} left`);
  setText($("round-pause"), stage === "paused" ? "Go on" : "Pause");
}

function resultRow(label, report) {
  const found = report?.gestures.find(({ gesture }) => gesture === label);
  const verdict = capital(found?.verdict ?? (report?.kept.includes(label) ? "not counted on" : "left out"));
  const level = { Reliable: "good", "Left out": "" }[verdict] ?? "warn";
  const action = found || !report ? "Redo" : "Add";
  const redo = { "aria-label": `${action} ${GESTURES[label]}`, onclick: () => act("redo", { label }) };
  return el(
    "tr",
    {},
    el("th", { scope: "row" }, GESTURES[label]),
    el("td", {}, el("span", { class: "badge", "data-level": level }, verdict)),
    el("td", {}, found ? `${found.heard} of ${found.clips} tries` : ""),
    el("td", {}, found ? `${found.mistaken} of ${found.other_clips} other clips` : ""),
    el("td", {}, el("button", redo, action)),
  );
}

function adviceFor(report, error) {
  if (!report) return [`No profile could be made: ${error}`];
  const advice = report.advice.filter((line) => !line.startsWith("Record at least"));
  if (advice.length < report.advice.length) advice.push("Redo a gesture that has too few tries");
  for (const [name, why] of Object.entries(report.unused_channels)) advice.push(`${name} is not used: it ${why}`);
  const label = /\b(jaw|brow_double|brow|left_wink|right_wink)\b/g;
  return advice.map((line) => line.replace(label, (found) => `“${GESTURES[found]}”`));
}

function showResult({ report, error, folder }) {
  rebuild($("result-rows"), report, () => Object.keys(GESTURES).map((label) => resultRow(label, report)));
  rebuild($("result-advice"), [report, error], () =>
    adviceFor(report, error).map((line) => el("li", {}, sentence(line))),
  );
  $("keep").disabled = !report;
  setText($("result-folder"), `The clips stay in ${folder}`);
}

export function show({ calibration, profile, electrodes }) {
  stage = calibration.stage;
  const wanted = stage === "paused" ? "recording" : stage;
  if (wanted === "idle") showProfiles(profile);
  if (wanted === "recording") showCue(calibration, electrodes);
  if (wanted === "result") showResult(calibration);
  if (wanted === "training") {
    $("training-progress").value = calibration.done;
    setText($("training-doing"), `${capital(calibration.doing)}… The rider can relax.`);
  }
  if (wanted === panel) return;
  for (const each of $("view-calibrate").children) each.hidden = each.id !== `stage-${wanted}`;
  if (panel) {
    // The control that had the focus has gone, so a keyboard goes on from the new heading.
    const heading = $(`stage-${wanted}`).querySelector("h1");
    heading.tabIndex = -1;
    heading.focus();
  }
  panel = wanted;
}

$("round-form").addEventListener("change", showLength);
$("round-form").addEventListener("submit", (event) => {
  event.preventDefault();
  act("calibrate", { rider: $("rider").value, labels: chosen(), short: $("round-short").checked });
});
$("round-pause").addEventListener("click", () => act(stage === "paused" ? "resume" : "pause"));
$("keep").addEventListener("click", async () => {
  if (await act("keep")) location.hash = "practise";
});
