// Describes elements, and updates the page in place. An element that stays keeps the
// focus, and a screen reader does not announce it again.

const SVG_TAGS = ["svg", "path", "circle", "text"];
const described = new WeakMap();

/** Describes an element. Strings become text, never HTML; false and null only hold a place. */
export const h = (tag, attributes, ...children) => ({ tag, attributes, children });

function create(tag) {
  if (!tag) return document.createTextNode("");
  return SVG_TAGS.includes(tag) ? document.createElementNS("http://www.w3.org/2000/svg", tag) : document.createElement(tag);
}

function setAttributes(node, attributes) {
  const before = described.get(node) ?? {};
  for (const name of Object.keys({ ...before, ...attributes })) {
    const value = attributes[name];
    if (value === before[name]) continue;
    if (name.startsWith("on")) node[name] = value;
    else if (value === undefined) node.removeAttribute(name);
    else node.setAttribute(name, value);
  }
  described.set(node, attributes);
}

/** Makes the children of an element match their descriptions. */
export function render(parent, children) {
  children.forEach((child, index) => {
    const old = parent.childNodes[index];
    const node = old && old.localName === child?.tag ? old : create(child?.tag);
    if (child?.tag) {
      setAttributes(node, child.attributes);
      render(node, child.children);
    } else if (node.data !== (child || "")) node.data = child || "";
    if (!old) parent.append(node);
    else if (node !== old) old.replaceWith(node);
  });
  while (parent.childNodes.length > children.length) parent.lastChild.remove();
}

/** Describes a legend. Each entry is [class of its swatch, text], or false. */
export const legend = (...entries) =>
  h("div", { class: "legend soft" }, ...entries.filter(Boolean).map(([kind, text]) => h("span", {}, kind && h("i", { class: `key-${kind}` }), text)));

/** Returns the SVG path through points. */
export const line = (points) => (points.length ? `M${points.map(([x, y]) => `${x.toFixed(2)},${y.toFixed(2)}`).join("L")}` : "");
