// Building the page. Words only ever become text nodes, so a user's can never become markup.

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Record<string, string>} attributes
 * @param {(Node | string)[]} children
 */
export function element(tag, attributes = {}, ...children) {
  return fill(document.createElement(tag), attributes, children);
}

/**
 * @param {string} tag
 * @param {Record<string, string | number>} attributes
 * @param {(Node | string)[]} children
 */
export function svgElement(tag, attributes, ...children) {
  return fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

/**
 * @template {Element} Made
 * @param {Made} made
 * @param {Record<string, string | number>} attributes
 * @param {(Node | string)[]} children
 */
function fill(made, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    made.setAttribute(name, String(value));
  }
  made.append(...children);
  return made;
}

/**
 * @param {Element} parent
 * @param {string} heading
 * @param {string} [remark]
 */
export function addSection(parent, heading, remark) {
  const section = element("section", {}, element("h2", {}, heading));

  if (remark) {
    section.append(element("p", { class: "remark" }, remark));
  }
  return parent.appendChild(section);
}

/**
 * Its children lie side by side where there is room.
 * @param {Element} parent
 */
export function addRow(parent) {
  return parent.appendChild(element("div", { class: "row" }));
}

/**
 * @param {number} first
 * @returns {Picker}
 */
export function makePicker(first) {
  /** @type {((index: number) => void)[]} */
  const listeners = [];

  return {
    index: first,
    set(index) {
      this.index = index;
      listeners.forEach((listener) => listener(index));
    },
    follow(listener) {
      listeners.push(listener);
      listener(this.index);
    },
  };
}
