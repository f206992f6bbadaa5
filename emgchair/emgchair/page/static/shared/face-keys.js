// Lets the keyboard, or a button, work the synthetic person's face.

import { el } from "./dom.js";
import { send } from "./link.js";

export const FACE_KEYS = { jaw: "W", brow: "S", brow_double: "X", left_wink: "A", right_wink: "D" };
const ARROWS = { ArrowUp: "jaw", ArrowDown: "brow", ArrowLeft: "left_wink", ArrowRight: "right_wink" };
const REPEAT_MS = 250;

let allowed = false;
let held = "rest";

export const heldFace = () => held;

function hold(label) {
  held = label;
  send({ do: "hold_face", label });
}

export function allowFaceKeys(allow) {
  allowed = allow;
  if (!allow) relaxFace();
}

export function relaxFace() {
  if (held !== "rest") hold("rest");
}

function press(gesture) {
  if (allowed) hold(gesture);
}

function release(gesture) {
  if (gesture === held) relaxFace();
}

export function makeFaceButton(gesture, name) {
  const key = FACE_KEYS[gesture];
  const button = el("button", { class: "key-button", "aria-label": `${key}: ${name}`, "aria-keyshortcuts": key }, key);
  const isPress = (event) => event.key === " " || event.key === "Enter";
  button.addEventListener("pointerdown", () => press(gesture));
  button.addEventListener("keydown", (event) => isPress(event) && !event.repeat && press(gesture));
  button.addEventListener("keyup", (event) => isPress(event) && release(gesture));
  for (const name of ["pointerup", "pointercancel", "blur"]) {
    button.addEventListener(name, () => release(gesture));
  }
  button.addEventListener("pointerleave", (event) => event.buttons && release(gesture));
  return button;
}

const gestureOf = (key) =>
  ARROWS[key] ?? Object.keys(FACE_KEYS).find((gesture) => FACE_KEYS[gesture] === key.toUpperCase());

addEventListener("keydown", (event) => {
  const gesture = gestureOf(event.key ?? "");
  if (!allowed || !gesture || event.ctrlKey || event.metaKey || event.altKey) return;
  if (event.target.matches("input:not([type])")) return;
  event.preventDefault();
  if (!event.repeat) press(gesture);
});
addEventListener("keyup", (event) => release(gestureOf(event.key ?? "")));
addEventListener("blur", relaxFace);
setInterval(() => held !== "rest" && hold(held), REPEAT_MS);
