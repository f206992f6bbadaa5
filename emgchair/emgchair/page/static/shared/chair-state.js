// What the chair is doing, why, and what to do next.

import { LAPSES, MENU, describeObstacle, describeOffer, gestureFor, inThePast, plain, sentence } from "./words.js";

const HELPS = {
  doorway: "Helping through the doorway.",
  wall: "Helping along the wall.",
  corner: "Helping past the corner.",
};
const ROUTINE = ["start", "rider", "attendant", "idle", "calibrating", "course_changed", "profile_changed"];
const LINK = "If it happens again, charge the headband and bring it nearer the computer.";
const BUSY = "If it happens again, close other programs on the chair’s computer.";
const BASE = "Check the chair’s cable and battery before you arm it.";
const ADVICE = {
  estop: "Find out why before you arm it.",
  electrode: "Check the headband on Fit, then arm again.",
  signal_lost: LINK,
  signal_late: LINK,
  backlog: LINK,
  frozen: BUSY,
  node_quiet: BUSY,
  command_lost: BUSY,
  sensor_stale: "Check that the laser is plugged in and uncovered.",
  base_quiet: BASE,
  base_fault: BASE,
  base_disobeys: "Have the chair checked before anyone rides it.",
  second_driver: "Make sure that no other program drives the chair.",
};

const lacksProfile = ({ can_calibrate, profile, scan }) => can_calibrate && !profile && !scan;

/** An access method can run with no chair, and then the chair's screens are of no use. */
export const expectsChair = ({ access, state }) => !access || Boolean(state);

export const offersArming = (snapshot) => {
  const { state, held } = snapshot;
  return state?.armed === false && !(state.locked || state.computer || state.menu.length || held || lacksProfile(snapshot));
};

export const goesBackward = ({ state, scan }) =>
  Boolean(state?.armed && (state.reverse || state.linear_mps < 0 || (scan?.choice === "reverse" && scan.active)));

function describeWayOut({ intent, laser, profile }) {
  if (laser?.points_m.inside.length) return "The laser sees the chair or its rider. See Laser.";
  const commands = intent?.available ?? [];
  if (commands.includes("SD") || commands.includes("RV")) return "Turn away, or go the other way.";
  return `Turn away. To go the other way, ${gestureFor("SU", profile).toLowerCase()} again and hold until the beeps.`;
}

function describeProgress({ sequence, sequence_steps: steps, sequence_done: done }, profile) {
  const step = done < steps.length ? gestureFor(steps[done], profile).toLowerCase() : "rest";
  return `${sequence === "arm" ? "Arming" : plain(sequence)}: ${done} of ${steps.length} heard. Now ${step}.`;
}

function describeArmed(snapshot) {
  const { state, intent, scan } = snapshot;
  const backward = goesBackward(snapshot);
  if (state.paused) {
    const next = `Relax your face. After the rising tone, give a new gesture.${backward ? " Reverse is still on." : ""}`;
    return { title: "Paused", level: "warn", why: sentence(state.pause_detail), next };
  }
  const [title, calm, wary] = backward ? ["Reverse", "reverse", "reverse"] : ["Armed", "good", "warn"];
  if (state.blocked) return { title, level: wary, why: describeObstacle(state.blocked_side), next: describeWayOut(snapshot) };
  if (intent && intent.signal !== "good") return { title, level: wary, why: sentence(`waiting: ${intent.problem}`), next: "" };
  if (state.lapsed) return { title, level: wary, why: LAPSES[state.lapsed] ?? "", next: "Give a new gesture." };
  let why = state.momentary ? "It moves while a gesture lasts." : "The rider has control.";
  if (backward) why = state.linear_mps < 0 ? "The chair is going backward." : "The chair will go backward.";
  if (state.steering_help) why = HELPS[state.steering_help] ?? "Helping to steer.";
  const next = backward ? "Make sure that the way behind is clear." : describeOffer(scan, state);
  return { title, level: calm, why, next };
}

function describeDisarmed(snapshot) {
  const { state, profile, scan } = snapshot;
  const progress = state.sequence ? describeProgress(state, profile) : describeOffer(scan, state);
  if (state.menu.length) {
    const pick = scan ? "Press" : gestureFor(state.menu_sequence[0], profile);
    return { title: "Menu", level: "aside", why: `${MENU[state.menu_choice]}?`, next: `${pick} to choose it.` };
  }
  if (state.computer) {
    const why = state.computer_ready ? "The face is working the computer." : "The access program has stopped.";
    return { title: plain(state.tool || "computer"), level: "aside", why, next: progress || "Carer: press Stop to take over." };
  }
  if (state.locked) return { title: "Locked", level: "", why: "Nothing can move the chair by face.", next: progress };
  if (lacksProfile(snapshot)) {
    return { title: "Disarmed", level: "", why: "There is no profile yet.", next: "Fit the headband, then calibrate." };
  }
  const lasts = state.not_ready === state.detail;
  const hindrance = state.not_ready && !lasts ? sentence(`not ready: ${state.not_ready}`) : "";
  const next = state.sequence ? progress : hindrance || progress;
  if (ROUTINE.includes(state.reason)) return { title: "Disarmed", level: "", why: sentence(state.detail), next };
  if (lasts) return { title: "Disarmed", level: "bad", why: sentence(state.detail), next };
  const advice = ADVICE[state.reason] ?? "It can be armed again.";
  const level = hindrance ? "bad" : "warn";
  return { title: "Disarmed", level, why: inThePast(state.detail), next: state.sequence ? progress : hindrance || advice };
}

export function describeChair(snapshot) {
  if (!snapshot.state) return { title: "No chair", level: "bad", why: "The chair is not answering.", next: "" };
  return snapshot.state.armed ? describeArmed(snapshot) : describeDisarmed(snapshot);
}
