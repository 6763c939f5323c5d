// @ts-check
// What mounts and mirrors have in common: a link that is pasted, and how the other owner's folder stands.
import { h } from './dom.js';
import { amount } from './format.js';
import { field, named, sentence } from './widgets.js';

/** @typedef {import('./types.js').Guest} Guest */
/** @typedef {import('./dom.js').Child} Child */

/** Each state's tone and name, and what there is to explain. */
const STATES = {
  waiting: ['idle', 'Waiting', 'No holder has sent it yet. Angel keeps trying while it runs.'],
  fetching: ['busy', 'Fetching', 'Not all of it is known to be here yet.'],
  current: ['good', 'Current', ''],
  withdrawn: ['warn', 'No longer shared', 'Its owner no longer shares it.'],
};

export function linkField() {
  const link = h('textarea', { rows: 4, required: true, spellcheck: 'false' });
  return { element: field('The link', link, 'It begins with "share". You can paste the whole message that it came in.'), value: () => link.value };
}

/** Why it is not all here, if it is not. @param {Guest} guest */
export const caveat = (guest) => guest.trouble ?? STATES[guest.state][2];

/** @param {Guest} guest with `lastHeard` in words @param {Child | Child[]} title @param {Child[]} actions @param {Child} [note] */
export function guestRow(guest, title, actions, note) {
  const [tone, state] = guest.deleted ? ['warn', 'Deleted'] : guest.trouble ? ['bad', 'Not kept current'] : STATES[guest.state];
  const isHere = guest.state === 'fetching' || guest.state === 'current';
  const known = [isHere && amount(guest.files, guest.bytes), isHere && guest.lastHeard && `compared ${guest.lastHeard}`];
  return h('li', { class: 'stack' },
    h('div', { class: 'heading' }, h('h3', {}, title), h('span', { class: `badge ${tone}` }, state)),
    h('p', { class: 'quiet' }, guest.public ? 'Public, from ' : 'From ', named(guest.owner), known.map((each) => each && ` · ${each}`)),
    caveat(guest) && h('p', { class: guest.trouble ? 'callout' : 'quiet' }, sentence(caveat(guest))),
    note && h('p', { class: 'quiet' }, note),
    h('div', { class: 'actions' }, actions));
}
