// A helper's marks on a ride, and the profile that is trained from them.

import { $, el, setText } from "../../shared/dom.js";
import { act } from "../../shared/link.js";
import { makePicker } from "../../shared/picker.js";
import { COMMANDS, GESTURES, clock } from "../../shared/words.js";

const NOT_MEANT = "not_meant";
const HINT = "Mark what went wrong, then retrain. The chair is stopped while it trains.";
let ride = "";
let marks = [];

/** A list that remembers what was picked, which at first is its first choice. */
function makeChoice(id, label) {
  const choice = {
    offer(offered) {
      choice.offered = offered;
      pick(offered[0]?.[0]);
    },
  };
  function pick(value) {
    choice.value = value;
    picker.set(choice.offered, value, "None");
  }
  const picker = makePicker($(id), label, pick);
  return choice;
}
const command = makeChoice("teach-command", "Command that was not meant");
const gesture = makeChoice("teach-gesture", "Gesture that was missed");
const round = makeChoice("teach-round", "Round that the profile was made from");

function show(note, offered = false) {
  setText($("teach-note"), note);
  $("teach-use").hidden = !offered;
  $("teach-retrain").hidden = offered;
  $("teach-retrain").disabled = !marks.length;
  $("teach-marks").replaceChildren(
    ...marks.map((mark) => {
      const words = `${clock(mark[0], 1)} ${mark[1] === NOT_MEANT ? "not meant" : `${GESTURES[mark[1]]} missed`}`;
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
  if (Number.isNaN(seconds)) show("Type the time as minutes and seconds, such as 1:05.5.");
  else setMarks([...marks.filter(([t]) => t !== seconds), [seconds, label]]);
}

function inSeconds(text) {
  const [, minutes = 0, seconds] = text.trim().replace(",", ".").match(/^(?:(\d+):)?(\d+(?:\.\d*)?)$/) ?? [];
  return 60 * minutes + Number(seconds);
}

/** Start afresh on a ride. One that was uploaded has no name here, and cannot be taught from. */
export function offerTeaching(name, commands) {
  ride = name;
  $("teach").close();
  $("teach-open").hidden = !name;
  $("teach-round").hidden = true;
  command.offer(commands.toSorted(([a], [b]) => a - b).map(([t, , code]) => [t, `${clock(t, 1)} ${COMMANDS[code]}`]));
  $("teach-not-meant").disabled = !commands.length;
  setMarks([]);
}

export function openTeaching(seconds) {
  $("teach-time").value = clock(seconds, 1);
  $("teach").show(); // not modal, so that Stop stays within reach
}

async function retrain() {
  const chosen = $("teach-round").hidden ? "" : (round.value ?? "");
  show("Training. This takes about a minute…");
  $("teach-retrain").disabled = true;
  const answer = await act("retrain", { name: ride, marks, round_name: chosen });
  if (!answer?.rounds) return show(answer?.summary ?? "The old profile stays.", Boolean(answer));
  round.offer(answer.rounds.map((name) => [name, name]));
  $("teach-round").hidden = false;
  show(`This profile’s clips cannot be found. Choose their round, or copy their folder into ${answer.folder}.`);
}

gesture.offer(Object.entries(GESTURES));
$("teach-not-meant").addEventListener("click", () => add(command.value, NOT_MEANT));
$("teach-missed").addEventListener("click", () => add(inSeconds($("teach-time").value), gesture.value));
$("teach-retrain").addEventListener("click", retrain);
$("teach-use").addEventListener("click", async () => {
  if (!(await act("use_retrained"))) return;
  marks = [];
  show("The new profile is in use. The old one is kept, under Calibrate.");
});
$("teach-close").addEventListener("click", () => $("teach").close());
