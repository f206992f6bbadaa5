// The guided round, from choosing it to its verdict.

import { expectsChair } from "../shared/chair-state.js";
import { $, el, rebuild, setText } from "../shared/dom.js";
import { act } from "../shared/link.js";
import { makePicker } from "../shared/picker.js";
import { facePicture } from "../shared/picture.js";
import { GESTURES, METHODS, capital, clock, sentence } from "../shared/words.js";
import { reloadProfiles, showProfiles } from "./calibrate/profiles.js";
import { showVerdict } from "./calibrate/verdict.js";

let constants = { steps: [], method_s: {} };
let method = "wheelchair";
let round = { stage: "" };
let panel = "";

const boxes = () => [...$("round-gestures").querySelectorAll("input")];
const chosen = () => boxes().filter((box) => box.checked).map((box) => box.value);
const presses = () => method === "switch" || method === "click";

const picker = makePicker($("round-method"), "What to calibrate", (picked) => {
  method = picked;
  for (const box of boxes()) box.checked = !presses() || box.value === "jaw";
  showForm();
});

function showForm() {
  const driving = method === "wheelchair";
  const seconds = constants.steps
    .filter(([step]) => !step.gesture || chosen().includes(step.label))
    .reduce((sum, [, fullS, shortS]) => sum + ($("round-short").checked ? shortS : fullS), 0);
  const minutes = Math.max(1, Math.round((driving ? seconds : constants.method_s[method]) / 60));
  setText($("round-length"), `About ${minutes} min. The chair stays disarmed.`);
  picker.set(Object.entries(METHODS), method);
  $("round-choice").hidden = !driving && !presses();
  setText($("round-legend"), driving ? "Gestures the rider can make" : "Gestures that press");
  $("round-short").parentNode.hidden = !driving;
  $("round-tremor").parentNode.hidden = !presses();
}

export function prepare(given) {
  constants = given;
  rebuild($("round-gestures"), given.gestures, () =>
    given.gestures.map((label) => {
      const box = el("input", { type: "checkbox", value: label, checked: true });
      return el("label", {}, facePicture(label), GESTURES[label], box);
    }),
  );
  showForm();
}

export const enter = reloadProfiles;
export const offered = expectsChair;
export const keepsKeys = true;

function prompt({ stage, phase, step, cue_left_s }) {
  const count = Math.ceil(cue_left_s);
  if (stage === "paused") return "Paused";
  if (phase === "act") return step.gesture ? "Now" : `Now · ${count}`;
  return { intro: "Get ready", ready: count, relax: "Relax" }[phase];
}

function showTries({ title, seen }) {
  const mark = ([number, was]) =>
    el("li", { class: "badge", "data-level": was ? "good" : "bad" }, was ? `${number} seen` : `${number} not seen`);
  const marks = Object.entries(seen);
  rebuild($("cue-tries"), [title, seen], () => (marks.length ? [el("li", {}, `${title}:`), ...marks.map(mark)] : []));
}

function showCue({ electrodes }) {
  const { step, phase, stage, steps_left } = round;
  const face = phase === "intro" || phase === "act" ? (step.code ? "jaw" : step.label) : "rest";
  rebuild($("cue-picture"), face, () => [facePicture(face)]);
  const place = steps_left ? `${steps_left} more ${steps_left > 1 ? "steps" : "step"} after this` : "The last step";
  setText($("cue-count"), step.gesture ? `Try ${round.clip} of ${step.clips} · ${place}` : place);
  setText($("cue-title"), step.title);
  setText($("cue-instruction"), step.instruction);
  setText($("cue-now"), prompt(round));
  $("cue-now").classList.toggle("act", phase === "act");
  showTries(round.tries);
  const bad = electrodes.find(({ level }) => level === "bad");
  const problem = bad ? sentence(`${bad.name}: ${bad.words.toLowerCase()}. See Fit; the round will wait`) : "";
  setText($("cue-problem"), electrodes.length ? problem : "No signal is arriving, so the round waits.");
  $("round-progress").value = round.done;
  setText($("round-left"), `${clock(round.left_s)} left`);
  setText($("round-pause"), stage === "paused" ? "Go on" : "Pause");
}

function showTraining({ done, doing, left_s }) {
  $("training-progress").value = done;
  const left = left_s > 5 ? `About ${5 * Math.ceil(left_s / 5)} s left.` : "A little longer.";
  setText($("training-doing"), `${capital(doing)}… ${left} The rider can relax.`);
}

export function show(snapshot) {
  round = snapshot.calibration;
  const wanted = round.stage === "paused" ? "recording" : round.stage;
  if (wanted === "idle") showProfiles(snapshot);
  if (wanted === "recording") showCue(snapshot);
  if (wanted === "training") showTraining(round);
  if (wanted === "result") showVerdict(round);
  setText($("round-silence"), sentence(snapshot.silence));
  if (wanted === panel) return;
  if (wanted === "idle") reloadProfiles();
  for (const each of $("view-calibrate").children) each.hidden = each.id !== `stage-${wanted}`;
  if (panel) {
    // The control that had the focus has gone, so a keyboard goes on from the new heading.
    const heading = $(`stage-${wanted}`).querySelector("h1");
    heading.tabIndex = -1;
    heading.focus();
  }
  panel = wanted;
}

$("round-form").addEventListener("change", showForm);
$("round-form").addEventListener("submit", (event) => {
  event.preventDefault();
  const [short, tremor] = [$("round-short").checked, $("round-tremor").checked];
  act("calibrate", { rider: $("rider").value, labels: chosen(), short, method, tremor });
});
$("round-pause").addEventListener("click", () => act(round.stage === "paused" ? "resume" : "pause"));
$("keep").addEventListener("click", async () => {
  const drives = round.method === "wheelchair";
  if ((await act("keep")) && drives) location.hash = "practise";
});
