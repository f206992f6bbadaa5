// The chair's codes in plain words.

export const GESTURES = {
  jaw: "Clench",
  brow: "Raise brows",
  brow_double: "Brows twice",
  left_wink: "Left wink",
  right_wink: "Right wink",
};

export const COMMANDS = {
  SU: "Faster",
  SD: "Slower",
  ST: "Stop",
  TL: "Left",
  TR: "Right",
  RV: "Reverse",
  ARM: "Arm",
  PC: "Computer",
  MENU: "Menu",
  CALL: "Call",
};

export const METHODS = {
  wheelchair: "Driving",
  morse: "Morse",
  switch: "One switch",
  click: "Click",
  jaw: "Jaw monitor",
  words: "Words",
};

export const MENU = {
  help: "Call for help",
  cancel_call: "End the call",
  drive: "Back to the chair",
  mouse: "Mouse",
  keyboard: "Keyboard",
  faster: "Faster pace",
  slower: "Slower pace",
};

export const LAPSES = {
  distance: "That is as far as those gestures go.",
  turn: "That is as far as one gesture turns.",
  time: "No gesture came for a while.",
  doubt: "The signal was too poor to be sure of a stop.",
};

export const CALLS = {
  rider: "The rider is calling for help.",
  signal_lost: "Calling for help: the headband’s signal was lost.",
};

export const capital = (text) => text.charAt(0).toUpperCase() + text.slice(1);
export const plain = (name) => capital(String(name ?? "").replaceAll("_", " "));

// Not within a file's name.
const RAW_NAME = /(?<![\w/.-])((left|right)_(ear|forehead|wink)|brow_double|look_around|double_click|jaw_open)(?![\w/-]|\.\w)/g;
const inWords = (name) => (name === "brow_double" ? "“Brows twice”" : name.replaceAll("_", " "));

export function sentence(text) {
  const words = (text ?? "").replace(RAW_NAME, inWords).replace("arriving on scan", "arriving from the laser");
  return words && capital(words).replace(/(?<=[^.?!])$/, ".");
}

const PAST = { is: "was", are: "were", does: "did", has: "had", reports: "reported", counts: "counted" };

/** Tells of a fault that is over, and leaves out what to do while it lasts. */
export const inThePast = (detail) =>
  sentence(detail.split(/; |\. /)[0].replace(/\b(is|are|does|has|reports|counts)\b/g, (verb) => PAST[verb]));

const PLACES = { front: "ahead", back: "behind", left: "on the left", right: "on the right" };

export const describeObstacle = (side) =>
  sentence(`stopped by an obstacle ${(side ?? "").split(" ").map((each) => PLACES[each] ?? "").join(", ")}`.trim());

export function clock(seconds, decimals = 0) {
  const scale = 10 ** decimals;
  const total = Math.floor(seconds * scale + 1e-6) / scale;
  const rest = (total % 60).toFixed(decimals).padStart(decimals ? 3 + decimals : 2, "0");
  return `${Math.floor(total / 60)}:${rest}`;
}

/** The label of the gesture that gives a command, or "". */
export function labelFor(command, profile) {
  const bindings = profile?.bindings ?? {};
  return Object.keys(bindings).find((gesture) => bindings[gesture] === command) ?? "";
}

export const gestureFor = (command, profile) => GESTURES[labelFor(command, profile)] ?? "";

/** What a choice of single-switch driving does now. */
export const meaningOf = (choice, state) => (state?.armed && choice === "arm" ? "disarm" : choice);

/** What single-switch driving offers now, or "". */
export function describeOffer(scan, state) {
  if (!scan) return "";
  if (state?.menu.length) return "Press to pick";
  if (state?.computer) return "Hold for 4 s to come back";
  if (!scan.choice) return state?.armed ? "Press to wake" : "Rest, then press";
  return scan.choice === "pause" ? "Wait" : `On offer: ${meaningOf(scan.choice, state)}`;
}
