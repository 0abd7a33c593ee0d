// Builds elements. A string always becomes a text node, so a name can never become markup.

export const byId = (id) => document.getElementById(id);

function build(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) node.addEventListener(name.slice(2), value);
    else node.setAttribute(name, value);
  }
  node.append(...children.flat().filter(Boolean));
  return node;
}

export const html = (tag, attributes = {}, ...children) =>
  build(document.createElement(tag), attributes, children);

export const svg = (tag, attributes = {}, ...children) =>
  build(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

export const button = (text, onclick, attributes = {}) =>
  html("button", { type: "button", onclick, ...attributes }, text);

export function setText(node, text) {
  if (node.textContent !== text) node.textContent = text;
}

export function setClasses(node, classes) {
  for (const [name, on] of Object.entries(classes)) node.classList.toggle(name, Boolean(on));
}

const filledFor = new WeakMap();

// Rebuilds a node only when `facts` change: a button that is replaced mid-click loses the click.
export function fill(node, facts, children) {
  const key = JSON.stringify(facts);
  if (filledFor.get(node) === key) return;
  filledFor.set(node, key);
  node.replaceChildren(...children().flat().filter(Boolean));
}
