// Whichever access method is running.

import { describeChair } from "../shared/chair-state.js";
import { $, el, makeMeter, rebuild, setText } from "../shared/dom.js";
import { FACE_KEYS, makeFaceButton } from "../shared/face-keys.js";
import { showGuide } from "../shared/guide.js";
import { capital, describeOffer, plain, sentence } from "../shared/words.js";

const REFIT_ABOVE = 550;
const meter = makeMeter("Nearness to firing");
$("access-level").append(meter.node, el("p", { class: "muted small" }, "Effort. It counts past the notch."));

const pulses = (code) => [...code].map((mark) => (mark === "." ? "●" : "▬")).join(" ");
const orDash = (text) => plain(text) || "–";

const METHODS = {
  switch: ({ closed, fit }) => ({
    title: "Switch",
    big: closed ? "Pressed" : "Open",
    facts: { "Headband fit": fit ? `${Math.round(fit)}: ${fit > REFIT_ABOVE ? "refit the band" : "good"}` : "–" },
  }),
  click: ({ active }) => ({ title: "Click", big: active ? "Click" : "Ready" }),
  jaw: ({ label, alarm, clench_s, episodes }) => ({
    title: "Jaw monitor",
    big: alarm ? "Alarm: clenching" : orDash(label),
    alarm,
    facts: { "Clenched for": `${(clench_s ?? 0).toFixed(0)} s`, Episodes: episodes },
  }),
  morse: ({ code, mode, text, unit_s, last }) => ({
    title: "Morse",
    big: code ? pulses(code) : orDash(last),
    text,
    facts: { Mode: plain(mode), "A dot lasts": `${Math.round(1000 * unit_s)} ms` },
  }),
  words: ({ word, words, confidence }) => ({
    title: "Words",
    big: orDash(word),
    choices: words,
    choice: word,
    facts: { Confidence: word ? `${Math.round(100 * confidence)} %` : "–" },
  }),
  scan: (status, snapshot) => {
    const { title, why } = describeChair(snapshot);
    const speed = snapshot.state ? `${Math.abs(snapshot.state.linear_mps).toFixed(1)} m/s` : "–";
    return {
      title: "Single-switch driving",
      big: snapshot.state?.menu.length ? why : capital(describeOffer(status, snapshot.state).replace("On offer: ", "")),
      note: why,
      facts: { Chair: title, Speed: speed, Switch: status.active ? "Held" : "Open" },
    };
  },
};

function outputNote({ live, waiting, output }, state) {
  if (waiting && state && !state.computer) return "The mouse and keyboard are off until the rider goes to the computer.";
  if (waiting) return sentence(`the mouse and keyboard are off: ${waiting}`);
  return live && output ? sentence(`output: ${output}`) : "";
}

export const offered = ({ access }) => Boolean(access);

export function show(snapshot) {
  const status = snapshot.access;
  const method = status && Object.hasOwn(METHODS, status.method) && METHODS[status.method];
  const view = method ? method(status, snapshot) : { title: "Access", big: "Not running" };
  setText($("access-title"), view.title);
  setText($("access-note"), view.note ?? (method ? outputNote(status, snapshot.state) : "Start it with: emgchair access"));
  setText($("access-big"), view.big);
  setText($("access-text"), view.text ?? "");
  $("access-main").dataset.level = view.alarm ? "bad" : "";
  $("access-level").hidden = !method;
  meter.show(status?.level);
  showGuide($("access-guide"), snapshot, false);
  const gesture = snapshot.synthetic && method && (snapshot.scan?.gesture ?? "jaw");
  rebuild($("access-key"), gesture, () =>
    FACE_KEYS[gesture] ? [makeFaceButton(gesture, "the switch"), `Hold ${FACE_KEYS[gesture]} to work it.`] : [],
  );
  rebuild($("access-choices"), [view.choices, view.choice], () =>
    (view.choices ?? []).map((name) => el("li", { "aria-current": name === view.choice && "true" }, plain(name))),
  );
  const facts = method ? { ...view.facts, Signal: sentence(status.problem) || plain(status.signal) } : {};
  rebuild($("access-facts"), facts, () =>
    Object.entries(facts).map(([name, value]) =>
      el("div", { class: "card" }, el("dt", {}, name), el("dd", {}, String(value))),
    ),
  );
}
