// Whichever access method is running.

import { $, el, makeMeter, rebuild, setText } from "./dom.js";
import { describeChair, howToWake, meaningOf, plain, sentence } from "./words.js";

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
  scan: ({ choice, choices, active }, snapshot) => {
    const { title, why } = describeChair(snapshot);
    const speed = snapshot.state ? `${snapshot.state.linear_mps.toFixed(1)} m/s` : "–";
    const meaning = (name) => meaningOf(name, snapshot.state);
    return {
      title: "Single-switch driving",
      big: plain(meaning(choice)) || howToWake(snapshot.state),
      note: why,
      choices: choices.map(meaning),
      choice: meaning(choice),
      facts: { Chair: title, Speed: speed, Switch: active ? "Held" : "Open" },
    };
  },
};

function outputNote({ live, waiting, output }) {
  if (waiting) return sentence(`output waits: ${waiting}`);
  return live && output ? sentence(`output: ${output}`) : "";
}

export function show(snapshot) {
  const status = snapshot.access;
  const method = status && Object.hasOwn(METHODS, status.method) && METHODS[status.method];
  const view = method ? method(status, snapshot) : { title: "Access", big: "Not running" };
  setText($("access-title"), view.title);
  setText($("access-note"), view.note ?? (method ? outputNote(status) : "Start it with: emgchair access"));
  setText($("access-big"), view.big);
  setText($("access-text"), view.text ?? "");
  $("access-main").dataset.level = view.alarm ? "bad" : "";
  $("access-level").hidden = !method;
  meter.show(status?.level);
  rebuild($("access-choices"), [view.choices, view.choice], () =>
    (view.choices ?? []).map((name) => el("li", { "aria-current": name === view.choice && "true" }, plain(name))),
  );
  const facts = method ? { ...view.facts, Signal: status.problem || plain(status.signal) } : {};
  rebuild($("access-facts"), facts, () =>
    Object.entries(facts).map(([name, value]) =>
      el("div", { class: "card" }, el("dt", {}, name), el("dd", {}, String(value))),
    ),
  );
}
