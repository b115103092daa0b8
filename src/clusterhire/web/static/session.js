// The open workspace: its state, its place in the address, and the queue of changes to it.
import { announce, notify, request } from "./api.js";
import { closeDialogs, expireDialogs } from "./dialogs.js";

export const [CONFLICT, GONE] = [409, 410];
const PULSE_WHILE_SOLVING = 150;
const PULSE = 2000;

// `unsaved` has a function for each control with something typed in it, which gives the change that saves it.
// `cautions` are about the last step, and `wanted` is a place that the Data view is to go to.
// `epoch` rises whenever rows may have moved for a reason other than this tab's own edits.
// `conflicts` counts the changes from other tabs, and `sends` those that this one has asked for.
// The grid supplies `finishTyping`, which saves the cell that is open, and `hasUnsavedCells`.
export const session = {
  state: null,
  view: null,
  pending: 0,
  unsaved: new Map(),
  isTyping: false,
  cautions: [],
  wanted: null,
  epoch: 0,
  conflicts: 0,
  sends: 0,
  finishTyping: () => {},
  hasUnsavedCells: () => false,
  onchange: () => {},
};

let queue = Promise.resolve();
let timer;
let isCutOff = false;

export function ask(path, query = {}, options = {}) {
  const { id, scenario } = session.state;
  return request("GET", `/${id}/${path}`, { query: { scenario, ...query }, ...options });
}

// `isFromAddress` is for a place that the browser's history has already.
export async function open(id, scenario, view, isFromAddress = false) {
  let state, sends;
  do {
    await settled();
    sends = session.sends;
    state = id ? await request("GET", `/${id}`, { query: { scenario } }) : null;
  } while (session.isTyping || session.sends !== sends); // more was typed meanwhile, in the place that is being left
  Object.assign(session, { view, cautions: [], epoch: session.epoch + 1 });
  adopt(state, isFromAddress);
}

export function show(view) {
  session.view = view;
  adopt(session.state);
}

// `place` has a table, and perhaps a row and a column.
export function showInData(place) {
  closeDialogs();
  session.wanted = { row: null, column: null, ...place };
  show("data");
}

function adopt(state, isFromAddress = false) {
  if (state && (state.scenario !== session.state?.scenario || session.view !== "data")) session.finishTyping();
  session.state = state;
  session.onchange();
  const place = state ? { workspace: state.id, scenario: state.scenario, view: session.view } : {};
  const address = String(new URLSearchParams(place));
  if (address !== location.hash.slice(1))
    history[isFromAddress ? "replaceState" : "pushState"](null, "", `#${address}`);
  listen();
}

// What was opened or queued here was meant for the workspace as it stood before.
function noteOthersChange() {
  session.conflicts += 1;
  session.epoch += 1;
  expireDialogs();
}

// One Undo takes back a step: a change, a solve, or a change and the solve that follows it.
export function step(change, task = null) {
  return send((id, query) => request("PATCH", `/${id}`, { query, body: { change, task } }));
}

export const undo = () => swap("undo", "Undone");
export const redo = () => swap("redo", "Redone");

// The page goes to the scenario, and the cell, where the step was taken, unless the planner has gone on working.
function swap(way, done) {
  const result = send(async (id, query) => {
    if (!session.state[way]) return session.state;
    const state = await request("POST", `/${id}/${way}`, { query });
    const { label, place } = state.swapped;
    const isElsewhere = state.scenario !== query.scenario;
    const where = isElsewhere ? `, in ${state.scenarios.find((one) => one.id === state.scenario).name}` : "";
    announce(`${done}${where}: ${label}`);
    session.epoch += 1;
    if (session.isTyping || session.sends !== turn)
      return isElsewhere ? request("GET", `/${id}`, { query: { scenario: query.scenario } }).catch(() => state) : state;
    if (place) Object.assign(session, { view: "data", wanted: place });
    return state;
  });
  const turn = session.sends;
  return result;
}

export function saveWhatIsTyped() {
  const changes = [...session.unsaved.values()].map((change) => change());
  session.unsaved.clear();
  for (const change of changes) step(change).catch((error) => notify(error.message));
}

export function settled() {
  session.finishTyping();
  saveWhatIsTyped();
  return queue;
}

// Changes go one at a time, each naming the revision that this tab has shown.
// `perform` is given the workspace's id and the query, and returns the new state.
export function send(perform) {
  saveWhatIsTyped();
  const { id, scenario } = session.state;
  const conflictsBefore = session.conflicts;
  session.pending += 1;
  session.sends += 1;
  session.onchange();
  const result = queue.then(async () => {
    let state = session.state;
    try {
      if (session.conflicts !== conflictsBefore)
        throw new Error("That was not saved, because of a change in another tab.");
      notify();
      state = await perform(id, { scenario, revision: state.revision });
      session.cautions = state.cautions ?? [];
    } catch (error) {
      state = await request("GET", `/${id}`, { query: { scenario } }).catch(() => state);
      if (state.revision !== session.state.revision) noteOthersChange();
      state = { ...state, refusals: (session.state.refusals ?? 0) + 1 };
      throw error;
    } finally {
      session.pending -= 1;
      adopt(state);
    }
  });
  queue = result.catch(() => {});
  return result.finally(() => {}); // a promise of its own, so that a refusal which nobody catches is shown
}

function listen(pause = session.state?.running ? PULSE_WHILE_SOLVING : PULSE) {
  clearTimeout(timer);
  if (session.state) timer = setTimeout(pulse, pause);
}

// Picks up plans as they come, and what other tabs do. While something is half typed here, it leaves another tab's
// change unseen, so that saving is refused and overwrites nothing.
async function pulse() {
  const known = session.state;
  const isIdle = () => session.state === known && !session.pending;
  const isComposing = () => session.isTyping || session.unsaved.size || document.querySelector("dialog[open]");
  try {
    const { stamp, revision, ...progress } = await ask("pulse", {}, { quietly: true });
    const isNews = stamp !== known.stamp && (revision === known.revision || !isComposing());
    const query = { scenario: known.scenario };
    const state = isNews ? await request("GET", `/${known.id}`, { query, quietly: true }) : { ...known, ...progress };
    const isOthers = state.revision !== known.revision;
    if (isCutOff) notify();
    isCutOff = false;
    if (isIdle() && !(isOthers && isComposing()) && (isNews || known.running || state.running)) {
      if (isOthers) {
        noteOthersChange();
        notify("This workspace was changed in another tab. You now see the latest version.");
      }
      adopt(state);
    }
    listen();
  } catch (error) {
    if (isIdle() && error.status === GONE) {
      closeDialogs();
      adopt(null, true);
      notify(error.message);
    } else if (isIdle() && !isCutOff) {
      isCutOff = true;
      notify(error.message);
    }
    listen(PULSE); // the server may be back in a moment
  }
}
