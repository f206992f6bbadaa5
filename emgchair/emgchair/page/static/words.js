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
};

const LAPSES = {
  distance: "That is as far as those gestures go.",
  turn: "That is as far as one gesture turns.",
  time: "No gesture came for a while.",
  doubt: "The signal was too poor to be sure of a stop.",
};

const HELPS = {
  doorway: "Helping through the doorway.",
  wall: "Helping along the wall.",
  corner: "Helping past the corner.",
};
const STAIRS = "Steering help cannot see stairs or drops.";

export const describeHelp = (kind) => HELPS[kind] ?? "Helping to steer.";

function describeWayOut({ intent, laser, profile }) {
  if (laser?.inside_m.length) return "The laser sees the chair or its rider. See Laser.";
  const commands = intent?.available ?? [];
  if (commands.includes("SD") || commands.includes("RV")) return "Turn away or reverse.";
  return `Turn away. To go the other way, ${gestureFor("SU", profile).toLowerCase()} again and hold until the beeps.`;
}

const ROUTINE = ["start", "rider", "attendant", "idle", "course_changed", "profile_changed"];

export const capital = (text) => text.charAt(0).toUpperCase() + text.slice(1);
export const plain = (name) => capital(String(name ?? "").replaceAll("_", " "));
export const sentence = (text) => (text ? capital(text).replace(/\.?$/, ".") : "");

export function clock(seconds) {
  const whole = Math.floor(seconds);
  return `${Math.floor(whole / 60)}:${String(whole % 60).padStart(2, "0")}`;
}

/** The gesture that gives a command, or "". */
export function gestureFor(command, profile) {
  const bindings = profile?.bindings ?? {};
  return GESTURES[Object.keys(bindings).find((gesture) => bindings[gesture] === command)] ?? "";
}

/** What a choice of single-switch driving does now. */
export const meaningOf = (choice, state) => (state?.armed && choice === "arm" ? "disarm" : choice);

export const howToWake = (state) => (state?.armed ? "Press to wake" : "Rest, then press");

/** What single-switch driving offers now, or "". */
export function describeOffer(access, state) {
  if (access?.method !== "scan") return "";
  return access.choice ? `On offer: ${meaningOf(access.choice, state)}` : howToWake(state);
}

function describeProgress({ sequence, sequence_steps: steps, sequence_done: done }, profile) {
  const step = done < steps.length ? gestureFor(steps[done], profile).toLowerCase() : "rest";
  return `${sequence === "arm" ? "Arming" : capital(sequence)}: ${done} of ${steps.length} heard. Now ${step}.`;
}

const lacksProfile = ({ can_calibrate, profile, access }) => can_calibrate && !profile && !access;

export const offersArming = (snapshot) => snapshot.state?.armed === false && !lacksProfile(snapshot);

/** What the chair is doing, why, and what to do next. */
export function describeChair(snapshot) {
  const { state, intent, profile } = snapshot;
  if (!state) {
    return { title: "No chair", level: "bad", why: "The chair is not answering.", next: "" };
  }
  if (state.armed) {
    if (state.paused) {
      const next = "Relax your face. After the rising tone, give a new gesture.";
      return { title: "Paused", level: "warn", why: sentence(state.pause_detail), next };
    }
    if (state.blocked) {
      return { title: "Armed", level: "warn", why: "Stopped by an obstacle.", next: describeWayOut(snapshot) };
    }
    if (intent && intent.signal !== "good") {
      return { title: "Armed", level: "warn", why: `Waiting: ${intent.problem}.`, next: "" };
    }
    if (state.lapsed) {
      return { title: "Armed", level: "warn", why: LAPSES[state.lapsed] ?? "", next: "Give a new gesture." };
    }
    let why = state.momentary ? "It moves while a gesture lasts." : "The rider has control.";
    if (state.steering_help) why = describeHelp(state.steering_help);
    return { title: "Armed", level: "good", why, next: snapshot.laser?.assist ? STAIRS : "" };
  }
  if (lacksProfile(snapshot)) {
    const next = "Fit the headband, then calibrate.";
    return { title: "Disarmed", level: "", why: "There is no profile yet.", next };
  }
  if (state.computer) {
    return { title: "Disarmed", level: "", why: "The face is working the computer.", next: "" };
  }
  const moves = state.arm_sequence.map((code) => gestureFor(code, profile));
  let next = moves.length ? `To arm: ${moves.join(", ").toLowerCase()}, then rest.` : "";
  if (state.arm_sequence[0] === "ARM") next = "To arm: rest, press, then hold for 2 s at “arm”.";
  if (state.not_ready) next = state.not_ready === state.detail ? "" : `Not ready: ${state.not_ready}.`;
  if (state.sequence) next = describeProgress(state, profile);
  const level = ROUTINE.includes(state.reason) ? "" : "bad";
  return { title: "Disarmed", level, why: sentence(state.detail), next };
}
