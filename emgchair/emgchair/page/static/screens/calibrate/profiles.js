// The saved profiles, and the rounds that were not finished.

import { $, el, rebuild, setText } from "../../shared/dom.js";
import { act, ask } from "../../shared/link.js";
import { GESTURES, METHODS } from "../../shared/words.js";

const STARTS = { drive: "Drives at start", computer: "Works the computer" };
let saved = { profiles: [], rounds: [], folder: "" };
let inUse = null;
let canUse = false;
/** The profile that is being renamed or removed, and which. */
let editing = {};

export async function reloadProfiles() {
  saved = (await ask("list_profiles")) ?? saved;
}

async function change(action, details) {
  if (await act(action, details)) editing = {};
  await reloadProfiles();
}

const button = (text, about, onclick) => el("button", { type: "button", "aria-label": `${text}: ${about}`, onclick }, text);
const badge = (text) => el("span", { class: "badge", "data-level": "good" }, text);

function describe({ method, sensitivity = {}, lessons, error }) {
  if (error) return `Cannot be read: ${error}`;
  const gesture = ([label, value]) => GESTURES[label].toLowerCase() + (value === 1 ? "" : ` × ${Number(value.toFixed(2))}`);
  const gestures = Object.entries(sensitivity).map(gesture).join(", ");
  return `${METHODS[method]}${gestures && `: ${gestures}`}${lessons ? `; taught from ${lessons} more` : ""}`;
}

function renaming({ name, rider }) {
  const field = el("input", { "aria-label": "New name", value: rider, maxlength: 40, autocomplete: "off" });
  const onsubmit = (event) => {
    event.preventDefault();
    change("rename_profile", { name, rider: field.value });
  };
  const back = el("button", { type: "button", onclick: () => (editing = {}) }, "Back");
  queueMicrotask(() => field.focus());
  return el("form", { class: "row", onsubmit }, field, el("button", { class: "primary" }, "Save"), back);
}

function controls(profile) {
  const { name, rider, saved, method, confirmed, error } = profile;
  const about = `${rider}, ${saved}`;
  if (editing.name === name && editing.to === "rename") return renaming(profile);
  if (editing.name === name) {
    const remove = button("Yes, remove it", about, () => change("remove_profile", { name }));
    return el("div", { class: "row" }, remove, button("No", about, () => (editing = {})));
  }
  const confirm = () => change("confirm_profile", { name, confirmed: !confirmed });
  const offered = [
    method === "wheelchair" && canUse && name !== inUse && button("Use", about, () => change("use_profile", { name })),
    !error && button(confirmed ? "Unconfirm" : "Confirm", about, confirm),
    button("Rename", about, () => (editing = { name, to: "rename" })),
    name !== inUse && button("Remove", about, () => (editing = { name, to: "remove" })),
  ];
  return el("div", { class: "row" }, ...offered.filter(Boolean));
}

function profileRow(profile) {
  const { name, rider, saved, starts, confirmed } = profile;
  const marks = [name === inUse && "In use", ...starts.map((job) => STARTS[job]), confirmed && !starts.length && "Confirmed"];
  return el(
    "li",
    {},
    el("p", { class: "row" }, el("b", {}, rider), ...marks.filter(Boolean).map(badge)),
    el("p", { class: "muted small" }, `${saved}. ${describe(profile)}`),
    controls(profile),
  );
}

function roundRow({ name, rider, method }) {
  const about = `the round of ${name}`;
  const actions = [
    button("Go on", about, () => change("reopen_round", { name })),
    button("Forget", about, () => change("reopen_round", { name, forget: true })),
  ];
  return el(
    "li",
    {},
    el("p", { class: "row" }, el("b", {}, rider || "A rider"), el("span", { class: "badge", "data-level": "warn" }, "Not finished")),
    el("p", { class: "muted small" }, `${name.replace(/_(\d\d)(\d\d)(\d\d).*/, ", $1:$2:$3")}. ${METHODS[method]}`),
    el("div", { class: "row" }, ...actions),
  );
}

export function showProfiles({ profile, can_calibrate }) {
  if ((profile?.name ?? null) !== inUse) reloadProfiles();
  [inUse, canUse] = [profile?.name ?? null, can_calibrate];
  rebuild($("profiles"), [saved, inUse, canUse, editing], () => {
    const rows = [...saved.rounds.map(roundRow), ...saved.profiles.map(profileRow)];
    return rows.length ? rows : [el("li", { class: "muted" }, "None yet.")];
  });
  setText($("profiles-folder"), saved.folder && `The chair starts with the profile that you confirm. They are kept in ${saved.folder}`);
}
