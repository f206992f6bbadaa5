// Courses, scores, and how near each gesture is to firing.

import { $, el, makeMeter, rebuild, setText } from "./dom.js";
import { FACE_KEYS, bindFaceButton, heldFace } from "./face-keys.js";
import { act } from "./link.js";
import { showMap } from "./map.js";
import { COMMANDS, GESTURES, capital, clock, describeChair, describeHelp, describeOffer, offersArming } from "./words.js";

let courses = {};
let gestures = [];
let rows = [];
let course = "";
let piloted = false;
let changes = {};

export function prepare(constants) {
  ({ courses, gestures } = constants);
  rebuild($("course"), Object.keys(courses), () =>
    Object.entries(courses).map(([name, { description }]) =>
      el("option", { value: name, title: description }, capital(name)),
    ),
  );
}

function makeRow(gesture, profile) {
  const name = GESTURES[gesture];
  const meter = makeMeter(`${name}: nearness to firing`);
  const key = FACE_KEYS[gesture];
  const button = el("button", { "aria-label": `${key}: ${name}`, "aria-keyshortcuts": key }, key);
  bindFaceButton(button, gesture);
  // The slider counts doublings, so that the calibrated value is in the middle.
  const value = Math.log2(profile.sensitivity[gesture]);
  const range = { type: "range", min: -2, max: 2, step: 0.25, value };
  const slider = el("input", { ...range, "aria-label": `Sensitivity of ${name}` });
  const factor = el("span", { "aria-hidden": "true" });
  const showFactor = () => {
    setText(factor, `× ${Number((2 ** slider.value).toFixed(2))}`);
    slider.ariaValueText = factor.textContent;
  };
  showFactor();
  slider.addEventListener("input", () => {
    changes[gesture] = 2 ** slider.value;
    showFactor();
  });
  const command = el("span", { class: "muted" });
  const node = el(
    "li",
    {},
    button,
    el("div", {}, el("p", {}, el("b", {}, name), command), meter.node),
    el("div", { class: "dial" }, slider, factor),
  );
  return { gesture, node, button, meter, command };
}

function showMeters({ profile, intent, synthetic, access, state }) {
  const offer = describeOffer(access, state);
  rebuild($("meters"), profile ?? (access && offer), () => {
    changes = {};
    rows = gestures.filter((each) => profile?.bindings[each]).map((each) => makeRow(each, profile));
    if (profile) return rows.map((row) => row.node);
    if (access) return [el("li", {}, el("h3", {}, offer))];
    return [el("li", {}, el("a", { href: "#calibrate" }, "Calibrate to see them."))];
  });
  for (const { gesture, button, meter, command } of rows) {
    const fired = meter.show(intent?.meters[gestures.indexOf(gesture)]);
    setText(command, (fired ? "✓ " : "") + (COMMANDS[profile.bindings[gesture]] ?? "Unused"));
    button.hidden = !synthetic;
    button.classList.toggle("held", heldFace() === gesture);
  }
  const changed = Object.keys(changes).length > 0;
  $("save-sensitivity").hidden = !changed;
  let hint = "A gesture fires when its bar passes the notch.";
  if (synthetic) hint = "The keys work the synthetic person’s face.";
  if (!profile) hint = "";
  setText($("practise-hint"), changed ? "Apply saves a new profile, and disarms." : hint);
}

function showCourse(practice) {
  if (practice.layout && !courses[practice.course]) {
    prepare({ courses: { ...courses, [practice.course]: practice.layout }, gestures });
  }
  if (practice.course !== course) $("course").value = course = practice.course;
  if (courses[course]) showMap(courses[course], practice);
  setText($("score-time"), (practice.finished ? "✓ " : "") + clock(practice.time_s));
  setText($("score-distance"), `${practice.distance_m.toFixed(1)} m`);
  setText($("score-bumps"), practice.bumps);
  const runs = practice.runs.map(
    (run) => `${run.course} in ${clock(run.time_s)}, ${run.bumps} ${run.bumps === 1 ? "bump" : "bumps"}`,
  );
  setText($("runs"), runs.length ? `Finished: ${runs.slice(0, 3).join(" · ")}` : "");
}

function motion({ linear_mps, angular_radps, last_command, steering_help }) {
  if (steering_help) return `${linear_mps.toFixed(1)} m/s · ${describeHelp(steering_help)}`;
  const turn = angular_radps ? `, turning ${angular_radps > 0 ? "left" : "right"}` : "";
  const last = last_command ? ` · Last command: ${COMMANDS[last_command] ?? last_command}` : "";
  return `${linear_mps.toFixed(1)} m/s${turn}${last}`;
}

export function show(snapshot) {
  const { practice, state, synthetic } = snapshot;
  showMeters(snapshot);
  $("course-bar").hidden = $("runs").hidden = !practice;
  $("map").toggleAttribute("hidden", !practice);
  $("no-map").hidden = Boolean(practice);
  if (practice) showCourse(practice);
  piloted = Boolean(practice?.piloted);
  $("pilot").hidden = !synthetic || !practice || !snapshot.profile;
  setText($("pilot"), piloted ? "Let me drive" : "Watch it drive");
  const { level, why, next } = describeChair(snapshot);
  setText($("practise-state"), level === "good" ? motion(state) : `${why} ${next}`);
  $("practise-arm").hidden = !offersArming(snapshot);
}

const restart = (withPilot) => act("restart", { course: $("course").value, piloted: withPilot });
$("course").addEventListener("change", () => restart(piloted));
$("restart").addEventListener("click", () => restart(piloted));
$("pilot").addEventListener("click", () => (piloted ? act("take_over") : restart(true)));
$("practise-arm").addEventListener("click", () => act("arm"));
$("save-sensitivity").addEventListener("click", () => act("adjust", { sensitivity: changes }));
