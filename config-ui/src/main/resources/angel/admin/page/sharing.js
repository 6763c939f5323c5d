// @ts-check
// All shared folders that this node has to do with: its own, and those that it mounts or mirrors.
import { get } from './api.js';
import { h, region } from './dom.js';
import { ago, count, size } from './format.js';
import { mirror, mirrorRow } from './mirrors.js';
import { mount, mountRow } from './mounts.js';
import { share, shareRow } from './shares.js';
import { button, empty, facts, heading, reason, refresh } from './widgets.js';

/** @typedef {import('./types.js').Sharing} Sharing */

/** @param {string} title @param {HTMLElement[]} rows @param {string} ifNone @param {import('./dom.js').Child} [below] */
const card = (title, rows, ifNone, below) =>
  h('section', { class: 'card stack' }, h('h2', {}, title),
    rows.length ? h('ul', { class: 'rows roomy' }, rows) : h('p', { class: 'quiet' }, ifNone), below);

/** @param {Sharing} all */
function cards({ shares, mounts, mirrors, stored, reclaimed, promisedFiles }) {
  if (shares.length + mounts.length + mirrors.length + promisedFiles === 0) {
    return empty('share', 'Nothing is shared yet', "Let a friend, or everyone, read one of your folders. With someone else's link, mount their folder in your drive, or mirror it to help keep it.");
  }
  return [
    card('Shared by you', shares.map(shareRow), 'Nothing. A friend, or everyone, can read a folder that you share.'),
    card('Mounted in your drive', mounts.map(mountRow), "Nothing. Another owner's folder that you mount is read-only, and kept current."),
    card('Mirrored here', mirrors.map(mirrorRow), 'Nothing. A mirror helps keep a public folder, also when its owner is gone.'),
    h('section', { class: 'card stack' }, h('h2', {}, 'Space'), facts([
      ['Taken by sharing', size(stored)],
      ['Reclaimed', mirrors.length > 0 && `${size(reclaimed)}, by leaving files to other mirrors`],
      ['Kept for other mirrors', promisedFiles > 0 && `${count(promisedFiles, 'file')} that they count on, for up to 30 days`],
    ])),
  ];
}

/**
 * In words, the time changes seldom, and the rows are not redrawn at every comparison.
 * @template {import('./types.js').Guest} G @param {G} guest
 */
const worded = (guest) => ({ ...guest, lastHeard: guest.lastHeard && ago(guest.lastHeard) });

/** @returns {import('./types.js').View} */
export function sharing() {
  const body = h('div', { class: 'view' });
  const draw = region(body, (/** @type {Sharing | string} */ all) =>
    typeof all === 'string' ? empty('warning', 'The shared folders cannot be shown', all, button('Try again', refresh)) : cards(all));
  const actions = [button('Share a folder', () => share(null), 'primary'), button('Mount a link', mount), button('Mirror a link', mirror)];
  let turns = 0;
  return {
    element: h('div', { class: 'view' }, heading('Sharing', actions), body),
    async update() {
      const turn = ++turns;
      const all = await get('shares').then(
        (/** @type {Sharing} */ fresh) => ({ ...fresh, mounts: fresh.mounts.map(worded), mirrors: fresh.mirrors.map(worded) }), reason);
      if (turn === turns) draw(all);
    },
  };
}
