// Courses, scores, and how near each gesture is to firing.

import { makeBanner } from "../shared/banner.js";
import { expectsChair } from "../shared/chair-state.js";
import { $, el, makeMeter, rebuild, setText } from "../shared/dom.js";
import { FACE_KEYS, heldFace, makeFaceButton } from "../shared/face-keys.js";
import { showGuide } from "../shared/guide.js";
import { act } from "../shared/link.js";
import { makePicker } from "../shared/picker.js";
import { COMMANDS, GESTURES, capital, clock } from "../shared/words.js";
import { showMap } from "./practise/map.js";

// Sensitivity goes in quarters of a doubling, from a quarter to four times.
const STEP = 0.25;
const MOST_DOUBLINGS = 2;

let courses = {};
let gestures = [];
let rows = [];
let course = "";
let piloted = false;
let changes = {};
let inUse = "";

const restart = (name, withPilot) => act("restart", { course: name, piloted: withPilot });
const banner = makeBanner($("practise-state"), "practise", "h2");
const picker = makePicker($("course"), "Course", (name) => restart(name, piloted));
export const enter = banner.enter;
export const offered = expectsChair;

export function prepare(constants) {
  ({ courses, gestures } = constants);
}

function makeDial(gesture, name, calibrated) {
  const factor = el("output", { "aria-label": `Sensitivity of ${name}` });
  const showFactor = () => setText(factor, `× ${Number((changes[gesture] ?? calibrated).toFixed(2))}`);
  const nudge = (sign, text, word) => {
    const onclick = () => {
      const doublings = Math.log2(changes[gesture] ?? calibrated) + sign * STEP;
      changes[gesture] = 2 ** Math.min(Math.max(doublings, -MOST_DOUBLINGS), MOST_DOUBLINGS);
      if (Math.abs(changes[gesture] - calibrated) < 1e-6) delete changes[gesture];
      showFactor();
    };
    return el("button", { class: "repeats", "aria-label": `Make ${name} ${word}`, onclick }, text);
  };
  showFactor();
  return el("div", { class: "dial" }, nudge(-1, "−", "harder"), factor, nudge(1, "+", "easier"));
}

function makeRow(gesture, sensitivity) {
  const name = GESTURES[gesture] ?? gesture;
  const meter = makeMeter(`${name}: nearness to firing`);
  const button = gesture in FACE_KEYS ? makeFaceButton(gesture, name) : el("span");
  const command = el("span", { class: "muted" });
  const words = el("div", { class: "effort" }, el("p", {}, el("b", {}, name), command), meter.node);
  const node = el("li", {}, button, words, sensitivity ? makeDial(gesture, name, sensitivity) : "");
  return { gesture, node, button, meter, command };
}

function hintFor({ profile, scan, synthetic }) {
  if (Object.keys(changes).length) return "Apply saves a new profile, and disarms.";
  if (scan) return `${synthetic ? `${FACE_KEYS[scan.gesture]} works the switch. ` : ""}Arming needs a hold of 2 s.`;
  if (!profile) return "";
  return synthetic ? "The keys work the synthetic person’s face." : "A gesture fires when its bar passes the notch.";
}

function showMeters(snapshot) {
  const { profile, intent, synthetic, scan, unconfirmed } = snapshot;
  rebuild($("meters"), profile ?? scan?.gesture ?? "", () => {
    changes = {};
    rows = gestures.filter((each) => profile?.bindings[each]).map((each) => makeRow(each, profile.sensitivity[each]));
    if (scan) rows = [makeRow(scan.gesture)];
    return rows.length ? rows.map((row) => row.node) : [el("li", {}, el("a", { href: "#calibrate" }, "Calibrate to see them."))];
  });
  for (const { gesture, button, meter, command } of rows) {
    const fired = meter.show(scan ? scan.level : intent?.meters[gestures.indexOf(gesture)]);
    setText(command, (fired ? "✓ " : "") + (scan ? "Switch" : (COMMANDS[profile.bindings[gesture]] ?? "Unused")));
    button.hidden = !synthetic;
    button.classList.toggle("held", heldFace() === gesture);
  }
  inUse = profile?.name;
  $("sensitivity-heading").hidden = !profile;
  $("save-sensitivity").hidden = !Object.keys(changes).length;
  $("confirm").hidden = !(profile && unconfirmed && $("save-sensitivity").hidden);
  setText($("practise-hint"), hintFor(snapshot));
}

function showCourse(practice) {
  if (practice.layout) courses[practice.course] ??= practice.layout;
  course = practice.course;
  picker.set(Object.keys(courses).map((name) => [name, capital(name)]), course);
  if (courses[course]) showMap(courses[course], practice);
  setText($("score-time"), (practice.finished ? "✓ " : "") + clock(practice.time_s));
  setText($("score-distance"), `${practice.distance_m.toFixed(1)} m`);
  setText($("score-bumps"), practice.bumps);
  const runs = practice.runs.map(
    (run) => `${run.course} in ${clock(run.time_s)}, ${run.bumps} ${run.bumps === 1 ? "bump" : "bumps"}`,
  );
  setText($("runs"), runs.length ? `Finished: ${runs.slice(0, 2).join(" · ")}` : "");
}

export function show(snapshot) {
  const { practice, synthetic } = snapshot;
  banner.show(snapshot);
  showMeters(snapshot);
  showGuide($("practise-guide"), snapshot, false);
  $("course-bar").hidden = $("runs").hidden = !practice;
  $("map").toggleAttribute("hidden", !practice);
  $("no-map").hidden = Boolean(practice);
  if (practice) showCourse(practice);
  piloted = Boolean(practice?.piloted);
  $("pilot").hidden = !synthetic || !practice || !(snapshot.profile || snapshot.scan);
  setText($("pilot"), piloted ? "Let me drive" : "Watch it drive");
}

$("restart").addEventListener("click", () => restart(course, piloted));
$("pilot").addEventListener("click", () => (piloted ? act("take_over") : restart(course, true)));
$("save-sensitivity").addEventListener("click", () => act("adjust", { sensitivity: changes }));
$("confirm").addEventListener("click", () => act("confirm_profile", { name: inUse, confirmed: true }));
