// @ts-check
// The controls that all views share.
import { byId, fill, h, icon } from './dom.js';
import { size } from './format.js';

/** @typedef {import('./dom.js').Child} Child */

let lastId = 0;

/** Has the status read again at once. */
export const refresh = () => dispatchEvent(new Event('refresh'));

/** @param {unknown} error */
export const reason = (error) => (error instanceof Error ? error.message : String(error));

/** Says what has happened. Trouble stays until it is dismissed. @param {string} text */
export function toast(text, trouble = false) {
  const note = h('div', { class: trouble ? 'toast bad' : 'toast' }, h('span', {}, text));
  if (trouble) note.append(h('button', { type: 'button', onclick: () => note.remove() }, 'Dismiss'));
  else setTimeout(() => note.remove(), 5000);
  byId('toasts').querySelector('.toast:not(.bad)')?.remove();
  byId('toasts').append(note);
  return note;
}

/** A sentence from the node, with the commands in it set as such. @param {string} text */
export const sentence = (text) => text.split(/'(angel [^']*)'/).map((part, at) => (at % 2 ? h('code', {}, part) : part));

/** @param {HTMLElement} control @param {() => unknown} action @param {(text: string) => void} failed */
async function busy(control, action, failed) {
  if (control.ariaBusy === 'true') return;
  control.ariaBusy = 'true';
  try {
    await action();
  } catch (error) {
    failed(reason(error));
  } finally {
    control.ariaBusy = null;
    refresh();
  }
}

/** Shows that it is working, and why it failed. @param {Child | Child[]} label @param {() => unknown} action */
export function button(label, action, kind = '') {
  const element = h('button', { type: 'button', class: kind }, label);
  element.onclick = () =>
    busy(element, action, (text) => {
      // A dialog covers the toasts.
      const problem = element.closest('dialog')?.querySelector('.problem');
      if (problem) fill(problem, sentence(text));
      else toast(text, true).classList.add('of-the-view');
    });
  return element;
}

/**
 * A form that shows a refusal in place.
 * @param {(Child | Child[])[]} fields @param {string} label @param {() => unknown} submit
 * @param {{kind?: string, beside?: Child[]}} options
 */
export function form(fields, label, submit, { kind = 'primary', beside = [] } = {}) {
  const problem = h('p', { class: 'problem', role: 'alert' });
  const send = h('button', { class: kind }, label);
  const onsubmit = (/** @type {Event} */ event) => {
    event.preventDefault();
    fill(problem);
    busy(send, submit, (text) => fill(problem, sentence(text)));
  };
  return h('form', { class: 'stack', onsubmit }, ...fields, problem, h('div', { class: 'actions' }, send, beside));
}

/** @param {string} label @param {HTMLElement} control @param {string} [hint] */
export function field(label, control, hint) {
  control.id = `field-${++lastId}`;
  if (hint) control.setAttribute('aria-describedby', `${control.id}-hint`);
  return h('div', { class: 'field' }, h('label', { for: control.id }, label), control, hint && h('small', { id: `${control.id}-hint` }, hint));
}

/** @param {import('./dom.js').Attributes} attributes */
export const input = (attributes) => h('input', { autocomplete: 'off', spellcheck: 'false', ...attributes });

/** @param {[string | number, string][]} options @param {string | number} chosen */
export const select = (options, chosen) =>
  h('select', {}, options.map(([value, label]) => h('option', { value, selected: value === chosen }, label)));

/** Opens a dialog, which is filled through what it returns. @param {string} title */
export function dialog(title) {
  const id = `dialog-${++lastId}`;
  const body = h('div', { class: 'stack' });
  const element = h('dialog', { 'aria-labelledby': id }, h('h2', { id }, title), body);
  element.onclose = () => {
    element.remove();
    // The control that opened it may be redrawn, and the keyboard would then start again from the top.
    setTimeout(() => document.activeElement === document.body && document.querySelector('h1')?.focus({ preventScroll: true }), 500);
  };
  const close = () => element.close();
  byId('app').append(element);
  return {
    close,
    cancel: (label = 'Cancel') => h('button', { type: 'button', onclick: close }, label),
    isOpen: () => element.open,
    /** @param {...(Child | Child[])} children */
    show(...children) {
      fill(body, ...children);
      if (!body.querySelector('.problem')) body.append(h('p', { class: 'problem', role: 'alert' }));
      if (element.open) /** @type {HTMLElement | null} */ (body.querySelector('input, textarea, button'))?.focus();
      else element.showModal();
    },
  };
}

/** Asks before something that is hard to undo. @param {string} title @param {string} text @param {string} label @param {() => unknown} action */
export function ask(title, text, label, action) {
  const box = dialog(title);
  box.show(form([h('p', {}, text)], label, async () => {
    await action();
    box.close();
  }, { kind: 'wary', beside: [box.cancel()] }));
}

/** @param {string} title @param {...(Child | Child[])} actions */
export const heading = (title, ...actions) =>
  h('header', { class: 'heading' }, h('h1', { tabindex: -1 }, title), h('div', { class: 'actions' }, ...actions));

/** @param {import('./dom.js').Icon} picture @param {string} title @param {string} text @param {Child} [action] */
export const empty = (picture, title, text, action) =>
  h('div', { class: 'empty' }, icon(picture), h('h2', {}, title), h('p', {}, sentence(text)), action);

/** @param {string} label @param {number} used @param {number} total */
export const usage = (label, used, total) =>
  h('div', { class: 'usage' },
    h('span', {}, label),
    h('span', { class: 'quiet' }, total ? `${size(used)} of ${size(total)}` : used ? size(used) : 'no room granted'),
    h('progress', { 'aria-label': label, max: total || 1, value: used, class: total && used >= 0.9 * total ? 'bad' : null }));

/** Without a total it only shows that work is going on. @param {string} label @param {number} done @param {number} total */
export const progress = (label, done, total) =>
  h('div', { class: 'usage' }, h('span', {}, label), h('progress', { 'aria-label': label, max: total || null, value: total ? done : null }));

/** @param {[string, Child | Child[]][]} pairs */
export const facts = (pairs) =>
  h('dl', { class: 'facts' }, pairs.filter(([, value]) => value).flatMap(([name, value]) => [h('dt', {}, name), h('dd', {}, value)]));

/** @param {string} label @param {string} text */
export function copyButton(label, text, kind = '') {
  const element = button(label, async () => {
    await navigator.clipboard.writeText(text);
    fill(element, 'Copied');
    setTimeout(() => fill(element, label), 2000);
  }, kind);
  return element;
}

/** Keeps a right-to-left name from rearranging the text around it. @param {string} text */
export const named = (text) => h('bdi', {}, text);
