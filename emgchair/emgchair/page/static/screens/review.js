// What a recorded chair really did, or what a profile hears in a recording.

import { $, setText } from "../shared/dom.js";
import { act, ask, notify, post } from "../shared/link.js";
import { makePicker } from "../shared/picker.js";
import { CALLS, COMMANDS, LAPSES, clock, describeObstacle, inThePast, sentence } from "../shared/words.js";
import { offerTeaching, openTeaching } from "./review/teach.js";
import { describeSpeed, drawTimeLine } from "./review/time-line.js";

const EVENTS = {
  armed: () => "Armed.",
  disarmed: (detail) => `Disarmed. ${inThePast(detail)}`,
  paused: (detail) => `Paused. ${inThePast(detail)}`,
  resumed: () => "The pause ended.",
  command: (code) => COMMANDS[code] ?? code,
  reverse: () => "Reverse was selected.",
  blocked: describeObstacle,
  lapsed: (why) => `Halted. ${LAPSES[why] ?? ""}`,
  call: (why) => inThePast(CALLS[why] ?? "A call for help."),
  profile: () => "The profile was changed.",
};
const LOOK_S = 8;
let names = [];
let profiles = [];
/** The browser's window for choosing a file is open. It may cover Stop, so the chair is kept disarmed. */
let choosing = false;
/** What is open: a listed recording's name or an uploaded file, and how it is read. */
let opened = {};
let offersRide = false;
let events = [];
let plot = null;
let armed = false;
let opening = 0;

const files = makePicker($("recordings"), "Recording", (name) => openAfresh({ name }));
const views = makePicker($("review-view"), "View", (profile) => open({ ...opened, profile }));
const moments = makePicker($("review-events"), "Go to", (index) => {
  moments.set(events.map(([, text], at) => [at, text]), index);
  plot.look(events[index][0], LOOK_S);
});

function showPickers(line) {
  files.set(names.map((name) => [name, name]), opened.file ? null : opened.name, opened.name ?? "Choose a recording…");
  const afresh = [
    ...(line?.own_profile || offersRide ? [["own", "its own first profile"]] : []),
    ["in use", "the profile in use"],
    ...profiles.map(({ name, rider, saved }) => [name, `${rider}, ${saved}`]),
  ].map(([value, text]) => [value, `Decode afresh with ${text}`]);
  const shown = opened.profile || (offersRide ? "" : line?.own_profile ? "own" : "in use");
  views.set([...(offersRide ? [["", "What the chair did"]] : []), ...afresh], shown);
}

export const keepsKeys = true;

export async function enter() {
  showPickers();
  const [found, saved] = await Promise.all([ask("list_recordings"), ask("list_profiles")]);
  names = found?.names ?? names;
  profiles = saved?.profiles.filter(({ method }) => method === "wheelchair") ?? profiles;
  showPickers();
  if (found && !opened.name) {
    const listed = `The list has ${names.length}: from calibration, and from ${found.folder} down to two folders deep.`;
    const cut = found.whole ? "" : " That folder is too large to list whole; use Another file for the rest.";
    setText($("review-note"), `Choose a ride to see what the chair did, and why it stopped. ${listed}${cut}`);
  }
}

export function show({ state }) {
  if (choosing && state?.armed && !armed) act("stop");
  armed = Boolean(state?.armed);
}

function describe(line) {
  const { commands } = line.ride ?? line.heard;
  const count = `${commands.length} ${commands.length === 1 ? "command" : "commands"}`;
  if (line.ride) return `This is what the chair did. It obeyed ${count}. ${describeSpeed(line.ride)}`;
  if (line.note) return sentence(`signals only, as ${line.note}. Under View, choose a profile that was made with this headband`);
  return `Decoded afresh, this profile hears ${count}. That is not a record of what a chair did.`;
}

function refuse(reason) {
  const needsRate = reason.includes("--rate");
  $("review-rate").hidden = !needsRate;
  const words = needsRate ? "The sample rate of this file is not known, or seems wrong. Type it in." : reason;
  setText($("review-note"), `${opened.name} could not be opened. ${words}`);
}

function openAfresh(what) {
  offersRide = false;
  $("review-rate").hidden = true;
  open({ ...what, profile: "", rate_hz: "" });
}

async function open(what) {
  opened = what;
  const { name, file, profile, rate_hz } = what;
  const mine = ++opening;
  const explain = (reason) => mine === opening && refuse(reason);
  plot?.destroy();
  plot = null;
  notify("");
  showPickers();
  $("review-tools").hidden = true;
  setText($("review-note"), `Reading ${name}…`);
  const line = await (file
    ? post(`/api/upload?${new URLSearchParams({ profile, rate_hz })}`, file, explain)
    : ask("review", { name, profile, rate_hz }, explain));
  if (mine !== opening || !line) return;
  const { commands, unheeded = [] } = line.ride ?? line.heard;
  offersRide ||= Boolean(line.ride);
  showPickers(line);
  setText($("review-note"), `${clock(Math.round(line.t_s.at(-1)))} long. ${describe(line)}`);
  events = (line.ride?.events ?? commands.map(([t_s, , detail]) => ({ t_s, kind: "command", detail }))).map(
    ({ t_s, kind, detail }) => [t_s, `${clock(t_s, 1)} ${EVENTS[kind](detail)}`],
  );
  moments.set(events.map(([, text], at) => [at, text]), null, line.ride ? "Why did it stop?" : "A command…");
  $("review-tools").hidden = $("review-view").hidden = false;
  offerTeaching(file || rate_hz || line.note ? "" : name, [...commands, ...unheeded]);
  plot = drawTimeLine($("time-line"), line);
}

$("review-rate").addEventListener("submit", (event) => {
  event.preventDefault();
  $("review-rate").hidden = true;
  open({ ...opened, rate_hz: $("review-hz").value });
});
$("review-browse").addEventListener("click", () => {
  if (armed) notify("Disarm the chair first: the window for choosing a file would cover Stop.");
  else $("review-file").click();
  choosing = !armed;
});
$("review-file").addEventListener("cancel", () => (choosing = false));
$("review-file").addEventListener("change", ({ target }) => {
  const [file] = target.files;
  choosing = false;
  if (file) openAfresh({ name: file.name, file });
  target.value = "";
});
for (const button of $("review-tools").querySelectorAll("[data-zoom], [data-pan]")) {
  button.addEventListener("click", () => {
    const { zoom = 1, pan = 0 } = button.dataset;
    const { min, max } = plot.scales.x;
    plot.look((min + max) / 2 + pan * (max - min), zoom * (max - min));
  });
}
$("teach-open").addEventListener("click", () => openTeaching((plot.scales.x.min + plot.scales.x.max) / 2));
