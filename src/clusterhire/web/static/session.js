// The open workspace: its state, its place in the address, and the queue of changes to it.
import { notify, request } from "./api.js";
import { closeDialogs } from "./dialogs.js";

const CONFLICT = 409;
const PULSE_WHILE_SOLVING = 150;
const PULSE = 2000;

// `unsaved` has a function for each control with something typed in it, which gives the change that saves it.
// `cautions` are about the last step, and `wanted` is a place that the Data view is to go to.
export const session = {
  state: null,
  view: null,
  pending: 0,
  unsaved: new Map(),
  isTyping: false,
  cautions: [],
  wanted: null,
  onchange: () => {},
};

let queue = Promise.resolve();
let conflicts = 0;
let timer;

export function ask(path, query = {}, options = {}) {
  const { id, scenario } = session.state;
  return request("GET", `/${id}/${path}`, { query: { scenario, ...query }, ...options });
}

export async function open(id, scenario, view) {
  await settled();
  const state = id ? await request("GET", `/${id}`, { query: { scenario } }) : null;
  Object.assign(session, { view, cautions: [] });
  adopt(state);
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

function adopt(state) {
  session.state = state;
  session.onchange();
  const place = state ? { workspace: state.id, scenario: state.scenario, view: session.view } : {};
  history.replaceState(null, "", `#${new URLSearchParams(place)}`);
  listen();
}

// One Undo takes back a step: a change, a solve, or a change and the solve that follows it.
export function step(change, task = null) {
  saveWhatIsTyped();
  return send((id, query) => request("PATCH", `/${id}`, { query, body: { change, task } }));
}

export function undo() {
  saveWhatIsTyped();
  return send((id, query) => request("POST", `/${id}/undo`, { query }));
}

export function addFiles(files, replaces) {
  saveWhatIsTyped();
  return send(async (id, { scenario, revision }) => {
    const refused = [];
    for (const file of files) {
      const query = { name: file.name, revision, replaces };
      revision = await request("PUT", `/${id}/files`, { query, body: file }).catch((error) => {
        if (error.status === CONFLICT) throw error;
        refused.push(error.message);
        return revision;
      });
    }
    notify(refused.join("\n"));
    return request("GET", `/${id}`, { query: { scenario } });
  });
}

export function saveWhatIsTyped() {
  const changes = [...session.unsaved.values()].map((change) => change());
  session.unsaved.clear();
  for (const change of changes) step(change).catch((error) => notify(error.message));
}

export function settled() {
  saveWhatIsTyped();
  return queue;
}

// Changes go one at a time, each naming the revision that this tab has shown.
function send(perform) {
  const { id, scenario } = session.state;
  const conflictsBefore = conflicts;
  session.pending += 1;
  session.onchange();
  const result = queue.then(async () => {
    let state = session.state;
    try {
      if (conflicts !== conflictsBefore) throw new Error("That was not saved, because of a change in another tab.");
      notify();
      state = await perform(id, { scenario, revision: state.revision });
      session.cautions = state.cautions ?? [];
    } catch (error) {
      conflicts += error.status === CONFLICT;
      state = await request("GET", `/${id}`, { query: { scenario } }).catch(() => state);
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

function listen() {
  clearTimeout(timer);
  if (session.state) timer = setTimeout(pulse, session.state.running ? PULSE_WHILE_SOLVING : PULSE);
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
    if (isIdle() && !(isOthers && isComposing()) && (isNews || known.running || state.running)) {
      if (isOthers) notify("This workspace was changed in another tab. You now see the latest version.");
      adopt(state);
    }
    listen();
  } catch (error) {
    if (isIdle()) notify(error.message);
  }
}
