// The connection to the chair's computer.

import { $, setText } from "./dom.js";
import { sentence } from "./words.js";

const STALE_MS = 1000;
const GIVE_UP_MS = 5000;
const RETRY_MS = 1000;
const NOTICE_MS = 12000;

let socket = null;
let asked = 0;
let seenS;
let expiry;

export function notify(text) {
  setText($("notice-text"), text);
  $("notice").hidden = !text;
  clearTimeout(expiry);
  if (text) expiry = setTimeout(notify, NOTICE_MS, "");
}

export function send(message) {
  if (socket?.readyState === WebSocket.OPEN) socket.send(JSON.stringify(message));
}

/** Returns the answer, or null after giving `explain` the reason why there is none. */
export async function post(path, body, explain = notify) {
  try {
    const response = await fetch(path, { method: "POST", body });
    if (response.status === 403) throw new Error("refused");
    const answer = await response.json();
    if (response.ok) return answer;
    explain(sentence(answer.error));
  } catch {
    explain("That did not reach the chair. If it is moving, use its own stop switch.");
  }
  return null;
}

/** An order says which snapshot it was given on, so that a late one cannot arm the chair. */
export const ask = (action, details = {}, explain = notify) =>
  post("/api/act", JSON.stringify({ do: action, seen_s: seenS, ...details }), explain);

/** Does what the user asked for, which also puts the last notice away. */
export function act(action, details) {
  notify("");
  return ask(action, details);
}

/** Calls `onSnapshot` with each snapshot, and with null when they stop coming. */
export function connect({ onConstants, onSnapshot, screen }) {
  let stale, giveUp;
  const mine = new WebSocket(`ws://${location.host}/api/live`);
  socket = mine;

  function retry() {
    clearTimeout(stale);
    clearTimeout(giveUp);
    mine.onclose = mine.onmessage = null;
    mine.close();
    onSnapshot(null);
    setTimeout(connect, RETRY_MS, { onConstants, onSnapshot, screen });
  }

  giveUp = setTimeout(retry, GIVE_UP_MS);
  mine.onclose = retry;
  mine.onmessage = (event) => {
    const message = JSON.parse(event.data);
    const late = performance.now() - asked > STALE_MS;
    asked = performance.now();
    send({ screen: screen() });
    clearTimeout(stale);
    clearTimeout(giveUp);
    stale = setTimeout(onSnapshot, STALE_MS, null);
    giveUp = setTimeout(retry, GIVE_UP_MS);
    if (message.constants) onConstants(message.constants);
    else if (!late) {
      seenS = message.now_s;
      onSnapshot(message);
    }
  };
}
