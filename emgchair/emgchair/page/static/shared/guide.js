// What the face can do now, as pictures. Each step is ticked as it is heard.

import { el, rebuild } from "./dom.js";
import { FACE_KEYS } from "./face-keys.js";
import { facePicture } from "./picture.js";
import { MENU, labelFor, meaningOf, plain } from "./words.js";

const SHORT = { jaw: "Clench", brow: "Brows", brow_double: "Twice", left_wink: "Left", right_wink: "Right", rest: "Rest" };
const CALL = "Call";
const BACK = "Back to the chair";
const step = (label, word = SHORT[label]) => ({ label, word });
const computerCard = (state, card) => (state.computer_ready ? card : { title: card.title, note: "Not running" });

function faceCards({ state, profile, intent }, basics) {
  const has = (command) => labelFor(command, profile);
  const heard = state.sequence_steps.slice(0, state.sequence_done);
  const card = (title, commands, rests = true) => ({
    title,
    steps: [...commands.map((command) => step(has(command))), ...(rests ? [step("rest")] : [])],
    done: heard.every((command, at) => commands[at] === command) ? heard.length : 0,
    possible: commands.length > 0 && commands.every(has),
  });
  const single = (title, command) => ({ ...card(title, [command], false), done: Number(intent?.held === command) });
  const possible = (cards) => cards.filter((each) => each.possible !== false);
  const menu = card("Menu", state.menu_sequence);
  const call = { ...card(CALL, state.call_sequence, false), done: 0 };
  const [first, , , last] = state.call_sequence;
  if (first === "ST") call.steps = [step(has(first), "Stop 3 times")];
  else call.steps = [step(has(first), "2 short"), last ? step(has(last), "2 short") : step(has(first), "Hold")];
  if (state.computer) return possible([card(BACK, state.computer_sequence), menu, call]);
  if (!state.armed) {
    const arm = state.locked ? { title: "Arm", note: "Locked" } : card("Arm", state.arm_sequence);
    return possible([arm, computerCard(state, card("Computer", state.computer_sequence)), menu, call]);
  }
  const other = state.reverse ? "Forward" : "Reverse";
  let reverse = { title: other, steps: [step(has("SU"), "Hold, at an obstacle")], possible: Boolean(has("SU")) };
  if (state.reverse_sequence.length) reverse = card(other, state.reverse_sequence);
  else if (has("SD")) {
    const steps = [step(has("SD")), step(has("SD"), "2 s later")];
    reverse = { title: other, steps, done: Number(state.sequence === "reverse") };
  }
  const moves = { SU: state.reverse ? "Back" : "Go", TL: "Left", TR: "Right", SD: "Slower", ST: "Stop" };
  const disarm = card("Disarm", state.disarm_sequence, state.disarm_sequence[0] !== "ST");
  const singles = Object.entries(moves).map(([command, title]) => single(title, command));
  return possible([...(basics ? singles : []), reverse, disarm, call]);
}

function switchCards({ state, scan }) {
  const hold = (word) => step(scan.gesture, word);
  if (state.computer) return [{ title: BACK, steps: [hold("Hold 4 s"), step("rest", "Let go")], done: Number(scan.active) }];
  return scan.choices
    .filter((choice) => choice !== "pause")
    .map((choice) => {
      const current = choice === scan.choice;
      const title = plain(meaningOf(choice, state));
      if (state.armed) {
        return { title, current, steps: [hold(choice === "arm" ? "Hold 2 s" : "Hold")], done: Number(current && scan.active) };
      }
      const steps = [hold("Press"), step("rest", "Wait"), hold("Hold 2 s")];
      const card = { title, current, steps, done: current ? 2 + scan.active : Number(Boolean(scan.choice)) };
      if (choice === "arm" && state.locked) return { title, note: "Locked" };
      return choice === "computer" ? computerCard(state, card) : card;
    });
}

function menuCards({ state, profile, scan }) {
  const pick = scan ? step(scan.gesture, "Press") : step(labelFor(state.menu_sequence[0], profile));
  return state.menu.map((choice) => ({ title: MENU[choice], current: choice === state.menu_choice, steps: [pick] }));
}

function cardsFor(snapshot, basics) {
  const { state, scan, profile } = snapshot;
  if (!state || !(scan || profile) || snapshot.held) return [];
  if (state.menu.length) return menuCards(snapshot);
  if (!scan) return faceCards(snapshot, basics);
  const call = { title: CALL, steps: [step(scan.gesture, "3 presses"), step(scan.gesture, "Hold")] };
  return [...switchCards(snapshot), call];
}

function drawCard({ title, steps = [], done = 0, current, note }, keys) {
  const drawStep = ({ label, word }, at) =>
    el(
      "li",
      { class: at < done ? "done" : "" },
      facePicture(label),
      keys && FACE_KEYS[label] ? el("kbd", {}, FACE_KEYS[label]) : "",
      el("span", {}, word),
      at < done ? el("span", { class: "tick", role: "img", "aria-label": "heard" }, "✓") : "",
    );
  const body = note ? el("p", { class: "muted" }, note) : el("ol", {}, ...steps.map(drawStep));
  return el("li", { class: "card", "aria-current": current ? "true" : false }, el("b", {}, title), body);
}

/** With `basics`, it also shows the single gestures that steer. */
export function showGuide(node, snapshot, basics) {
  const cards = cardsFor(snapshot, basics);
  node.hidden = !cards.length;
  node.style.setProperty("--steps", cards.flatMap((card) => card.steps ?? [card]).length);
  rebuild(node, [cards, snapshot.synthetic], () => cards.map((card) => drawCard(card, snapshot.synthetic)));
}
