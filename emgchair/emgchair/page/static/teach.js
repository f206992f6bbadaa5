// A helper's marks on a ride, and the profile that is trained from them.

import { $, el, setText } from "./dom.js";
import { act } from "./link.js";
import { COMMANDS, GESTURES } from "./words.js";

const NOT_MEANT = "not_meant";
const HINT = "Mark what went wrong, then retrain. The chair is stopped while it trains.";
let ride = "";
let marks = [];

function show(note, offered = false) {
  setText($("teach-note"), note);
  $("teach-use").hidden = !offered;
  $("teach-retrain").hidden = offered;
  $("teach-retrain").disabled = !marks.length;
  $("teach-marks").replaceChildren(
    ...marks.map((mark) => {
      const words = `${mark[0].toFixed(1)} s: ${mark[1] === NOT_MEANT ? "not meant" : `${GESTURES[mark[1]]} missed`}`;
      const onclick = () => setMarks(marks.filter((each) => each !== mark));
      return el("li", {}, el("button", { "aria-label": `Remove ${words}`, onclick }, `${words} ×`));
    }),
  );
}

function setMarks(changed) {
  marks = changed;
  show(HINT);
}

function add(seconds, label) {
  if (seconds !== "") setMarks([...marks.filter(([t]) => t !== Number(seconds)), [Number(seconds), label]]);
}

/** Start afresh on a ride. One that was uploaded has no name here, and cannot be taught from. */
export function offerTeaching(name, commands) {
  ride = name;
  $("teach").close();
  $("teach-open").hidden = !name;
  $("teach-round").hidden = true;
  $("teach-command").replaceChildren(
    ...commands.map(([t, , code]) => el("option", { value: t }, `${t.toFixed(1)} s: ${COMMANDS[code]}`)),
  );
  $("teach-not-meant").disabled = !commands.length;
  setMarks([]);
}

export function openTeaching(seconds) {
  $("teach-time").value = seconds.toFixed(1);
  $("teach").show(); // not modal, so that Stop stays within reach
}

async function retrain() {
  const round = $("teach-round").hidden ? "" : $("teach-round").value;
  show("Training. This takes about a minute…");
  $("teach-retrain").disabled = true;
  const answer = await act("retrain", { name: ride, marks, round });
  if (!answer?.rounds) return show(answer?.summary ?? "The old profile stays.", Boolean(answer));
  $("teach-round").replaceChildren(...answer.rounds.map((name) => el("option", {}, name)));
  $("teach-round").hidden = false;
  show(`This profile’s clips cannot be found. Choose their round, or copy their folder into ${answer.folder}.`);
}

$("teach-gesture").append(...Object.entries(GESTURES).map(([value, name]) => el("option", { value }, name)));
$("teach-not-meant").addEventListener("click", () => add($("teach-command").value, NOT_MEANT));
$("teach-missed").addEventListener("click", () => add($("teach-time").value, $("teach-gesture").value));
$("teach-retrain").addEventListener("click", retrain);
$("teach-use").addEventListener("click", async () => {
  if (!(await act("use_retrained"))) return;
  marks = [];
  show("The new profile is in use. The old one is kept, under Calibrate.");
});
$("teach-close").addEventListener("click", () => $("teach").close());
