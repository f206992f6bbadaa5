// Lets the keyboard, or a button, work the synthetic person's face.

import { send } from "./link.js";

export const FACE_KEYS = { jaw: "W", brow: "S", brow_double: "X", left_wink: "A", right_wink: "D" };
const ARROWS = { ArrowUp: "jaw", ArrowDown: "brow", ArrowLeft: "left_wink", ArrowRight: "right_wink" };
const REPEAT_MS = 250;
// A tap, or a switch that cannot be held, still makes a whole gesture.
const SHORTEST_MS = 600;

let allowed = false;
let held = "rest";
let heldSince = 0;
let releasing;

export const heldFace = () => held;

export function allowFaceKeys(allow) {
  allowed = allow;
  if (!allow) relax();
}

function relax() {
  clearTimeout(releasing);
  if (held !== "rest") send({ face: (held = "rest") });
}

function press(gesture) {
  if (!allowed) return;
  relax();
  heldSince = performance.now();
  send({ face: (held = gesture) });
}

function release(gesture) {
  if (gesture !== held) return;
  clearTimeout(releasing);
  releasing = setTimeout(relax, heldSince + SHORTEST_MS - performance.now());
}

export function bindFaceButton(button, gesture) {
  const isPress = (event) => event.key === " " || event.key === "Enter";
  button.addEventListener("pointerdown", () => press(gesture));
  button.addEventListener("keydown", (event) => isPress(event) && !event.repeat && press(gesture));
  button.addEventListener("keyup", (event) => isPress(event) && release(gesture));
  for (const name of ["pointerup", "pointercancel", "blur"]) {
    button.addEventListener(name, () => release(gesture));
  }
  button.addEventListener("pointerleave", (event) => event.buttons && release(gesture));
}

const gestureOf = (key) =>
  ARROWS[key] ?? Object.keys(FACE_KEYS).find((gesture) => FACE_KEYS[gesture] === key.toUpperCase());

addEventListener("keydown", (event) => {
  const gesture = gestureOf(event.key ?? "");
  if (!allowed || !gesture || event.ctrlKey || event.metaKey || event.altKey) return;
  if (event.key in ARROWS && event.target.matches("input, select")) return;
  event.preventDefault();
  if (!event.repeat) press(gesture);
});
addEventListener("keyup", (event) => release(gestureOf(event.key ?? "")));
addEventListener("blur", relax);
setInterval(() => held !== "rest" && send({ face: held }), REPEAT_MS);
