// How well each gesture of a round is heard.

import { $, el, rebuild, setText } from "../../shared/dom.js";
import { act } from "../../shared/link.js";
import { GESTURES, capital, sentence } from "../../shared/words.js";

const LEVELS = { Reliable: "good", Heard: "good", "Left out": "bad", "Not tried": "" };
const button = (text, title, onclick) => el("button", { "aria-label": `${text} ${title}`, onclick }, text);
const names = (line, label) => new RegExp(`\\b${label}\\b`).test(line);

function judge(label, { report, method, dropped }) {
  if (!report) return {};
  if (method !== "wheelchair") return { verdict: report.warnings.some((line) => names(line, label)) ? "Unreliable" : "Heard" };
  const found = report.gestures.find(({ gesture }) => gesture === label);
  const kept = report.kept.includes(label);
  let verdict = capital(found?.verdict ?? (kept ? "not counted on" : "not tried"));
  // With nothing to tell it from, no gesture can have been heard by mistake.
  if (verdict === "Reliable" && report.everyday_labels.every((each) => each === "rest")) verdict = "Not checked";
  if (dropped.includes(label)) verdict = "Left out";
  const counts = found && `Heard in ${found.heard} of ${found.clips} tries`;
  const mistakes = found?.other_clips ? `, and wrongly in ${found.mistaken} of ${found.other_clips} others` : "";
  return { verdict, counts: counts && counts + mistakes, droppable: kept && label !== "brow_double" };
}

function row([label, title], round) {
  const { verdict = "", counts = "", droppable } = judge(label, round);
  const name = GESTURES[label] ?? title;
  const dropped = round.dropped.includes(label);
  const drop = () => act("drop", { label, dropped: !dropped });
  return el(
    "li",
    { "aria-label": name },
    el("b", {}, name),
    el("span", {}, el("span", { class: "badge", "data-level": LEVELS[verdict] ?? "warn" }, verdict)),
    el("span", { class: "counts" }, counts),
    el(
      "span",
      { class: "row" },
      droppable ? button(dropped ? "Put back" : "Leave out", name, drop) : "",
      button(verdict === "Not tried" ? "Add" : "Redo", name, () => act("redo", { label })),
    ),
  );
}

function adviceFor({ report, error, skipped }) {
  if (!report) return [`No profile could be made: ${error}`];
  const advice = (report.advice ?? report.warnings).filter((line) => !/^(Record at least|Add clips of)/.test(line));
  if (report.advice?.some((line) => line.startsWith("Record at least"))) advice.push("Redo a gesture that has too few tries");
  for (const [name, why] of Object.entries(report.unused_channels ?? {})) advice.push(`${name} is not used: it ${why}`);
  if (skipped.length) advice.unshift(`These were skipped, and may set a gesture off: ${skipped.join(", ").toLowerCase()}`);
  if (error) advice.unshift(`This is the earlier verdict, as no new profile could be made: ${error}`);
  return advice.map((line) => line.replace(/\b(jaw|brow)\b(?! (muscle|movement))/g, (found) => `“${GESTURES[found]}”`));
}

export function showVerdict(round) {
  rebuild($("result-rows"), round, () => Object.entries(round.gestures).map((each) => row(each, round)));
  rebuild($("result-advice"), round, () => adviceFor(round).map((line) => el("li", {}, sentence(line))));
  setText($("result-title"), `How well each gesture is heard${round.rider && `: ${round.rider}`}`);
  $("keep").hidden = !round.report;
  $("train").hidden = !round.error;
  $("add-everyday").hidden = !round.skipped.length;
}

$("add-everyday").addEventListener("click", () => act("redo", { label: "everyday" }));
