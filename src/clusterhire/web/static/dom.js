// Builds elements. Text only ever goes in as text.

export function h(tag, attributes = {}, ...children) {
  const [name, ...classes] = tag.split(".");
  const element = document.createElement(name);
  element.classList.add(...classes);
  for (const [key, value] of Object.entries(attributes)) {
    if (key.startsWith("on")) element.addEventListener(key.slice(2), value);
    else if (value === true) element.setAttribute(key, "");
    else if (value !== false && value !== null && value !== undefined) element.setAttribute(key, value);
  }
  element.append(...present(children));
  return element;
}

function present(children) {
  return children.flat(3).filter((child) => child || child === 0);
}

export function button(label, onclick, attributes = {}) {
  return h("button", { type: "button", onclick, ...attributes }, label);
}

// `choices` are pairs of a value and a label.
export function select(choices, chosen, attributes = {}) {
  const options = choices.map(([value, label]) => h("option", { value, selected: value === (chosen ?? "") }, label));
  return h("select", attributes, options);
}

export function field(label, control, hint) {
  const parts = control.type === "checkbox" ? [control, h("span", {}, label)] : [h("span", {}, label), control];
  return h("label.field", {}, parts, hint && h("small", {}, hint));
}

// Replaces the content, and keeps the focus on the control with the same id or words, and open what was open.
export function redraw(container, ...children) {
  const identity = (element) => element.id || element.textContent;
  const focused = container.contains(document.activeElement) && identity(document.activeElement);
  const open = [...container.querySelectorAll("details[open][id]")].map(identity);
  container.replaceChildren(...present(children));
  for (const id of open) document.getElementById(id)?.setAttribute("open", "");
  const controls = [...container.querySelectorAll("button, a, input, select, summary")];
  if (focused) (controls.find((one) => identity(one) === focused) ?? controls[0])?.focus({ preventScroll: true });
}

export function working(text) {
  return h("p.working", { role: "status" }, text);
}

// For answers that may arrive out of order: only the latest call's is used.
export function latestOnly() {
  let calls = 0;
  return async (promise, use) => {
    const call = ++calls;
    const answer = await promise;
    if (call === calls) await use(answer);
  };
}
