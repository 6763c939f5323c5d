// @ts-check
// Builds elements. Strings only ever become text nodes, so no name can turn into markup.

/** @typedef {Node | string | false | null | undefined} Child */
/** @typedef {Record<string, string | number | boolean | null | undefined | ((event: any) => unknown)>} Attributes */

/** These would show "evil\u202etxt.exe" as a text file. */
const REORDERING = /[\u202a-\u202e\u2066-\u2069]/g;

/** @param {Element} parent @param {...(Child | Child[])} children */
export function fill(parent, ...children) {
  const shown = children.flat().map((child) => (typeof child === 'string' && parent.tagName !== 'TEXTAREA' ? child.replace(REORDERING, '\ufffd') : child));
  parent.replaceChildren(.../** @type {(Node | string)[]} */ (shown.filter(Boolean)));
}

/** @template {Element} E @param {E} element @param {Attributes} attributes @param {(Child | Child[])[]} children */
function build(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === 'function') element.addEventListener(name.slice(2), value);
    else if (value !== false && value != null) element.setAttribute(name, value === true ? '' : String(value));
  }
  fill(element, ...children);
  return element;
}

/**
 * @template {keyof HTMLElementTagNameMap} T
 * @param {T} tag @param {Attributes} attributes @param {...(Child | Child[])} children
 */
export const h = (tag, attributes = {}, ...children) => build(document.createElement(tag), attributes, children);

/** @param {string} tag @param {Attributes} attributes @param {...(Child | Child[])} children */
export const svg = (tag, attributes = {}, ...children) =>
  build(document.createElementNS('http://www.w3.org/2000/svg', tag), attributes, children);

/** @param {string} id */
export const byId = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

const ICONS = {
  overview: 'M12 3 4.5 6v5.5c0 4.5 3 8 7.5 9.5 4.5-1.5 7.5-5 7.5-9.5V6z',
  folder: 'M3 7a2 2 0 0 1 2-2h4l2 2.5h8a2 2 0 0 1 2 2V17a2 2 0 0 1-2 2H5a2 2 0 0 1-2-2z',
  file: 'M7 3h7l5 5v11a2 2 0 0 1-2 2H7a2 2 0 0 1-2-2V5a2 2 0 0 1 2-2zM14 3v5h5',
  friends: 'M9 11a3.5 3.5 0 1 0 0-7 3.5 3.5 0 0 0 0 7zM2.5 20c0-3.5 3-6 6.5-6s6.5 2.5 6.5 6M16 4.5a3.3 3.3 0 0 1 0 6M18 14.5c2 .8 3.5 2.8 3.5 5.5',
  share: 'M8.5 12a2.5 2.5 0 1 1-5 0 2.5 2.5 0 0 1 5 0zM20 6a2.5 2.5 0 1 1-5 0 2.5 2.5 0 0 1 5 0zM20 18a2.5 2.5 0 1 1-5 0 2.5 2.5 0 0 1 5 0zM8.3 10.8l6.9-3.6M8.3 13.2l6.9 3.6',
  sync: 'M4 12a8 8 0 0 1 14-5.3L20 9M20 4v5h-5M20 12a8 8 0 0 1-14 5.3L4 15M4 20v-5h5',
  activity: 'M3 12h4l3-7 4 14 3-7h4',
  settings: 'M4 7h9M17 7h3M4 17h3M11 17h9M15 5v4M9 15v4',
  check: 'm5 12.5 4.5 4.5L19 7.5',
  warning: 'M12 6v7.5M12 18v.01',
  away: 'M7 12h10',
  more: 'M5 12v.01M12 12v.01M19 12v.01',
  up: 'M12 19V5M6 11l6-6 6 6',
};

/** @typedef {keyof typeof ICONS} Icon */

/** @param {Icon} name */
export const iconPath = (name) => ICONS[name];

/** @param {Icon} name */
export const icon = (name) =>
  svg('svg', { class: `icon icon-${name}`, viewBox: '0 0 24 24', 'aria-hidden': 'true' }, svg('path', { d: ICONS[name] }));

/**
 * Keeps an element showing what `render` makes of some data. It is redrawn only when the data differ, and the focus stays
 * on the control that had it.
 * @template T @param {HTMLElement} element @param {(data: T) => Child | Child[]} render
 */
export function region(element, render) {
  let shown = '';
  return (/** @type {T} */ data) => {
    const next = JSON.stringify(data);
    if (next === shown) return;
    shown = next;
    const controls = () => [...element.querySelectorAll('a, button, summary')];
    const focused = controls().findIndex((control) => control === document.activeElement);
    fill(element, render(data));
    /** @type {HTMLElement | undefined} */ (controls()[focused])?.focus();
  };
}
