// @ts-check
// Helping to keep a public folder, and ending that.
import { post } from './api.js';
import { h } from './dom.js';
import { amount, count } from './format.js';
import { caveat, guestRow, linkField } from './guests.js';
import { button, copyButton, dialog, form, toast } from './widgets.js';

/** @typedef {import('./types.js').Mirror} Mirror */

export function mirror() {
  const box = dialog('Mirror a public folder');
  const link = linkField();
  const pin = h('input', { type: 'checkbox' });
  box.show(form([
    h('p', {}, 'This machine helps keep it and passes it on. It drops a file only once enough other mirrors are proven to keep it. To read the folder, mount it.'),
    link.element,
    h('label', { class: 'choice' }, pin, 'Pin it: keep all of it here, whoever else does.'),
  ], 'Mirror', async () => {
    /** @type {Mirror} */
    const mirrored = await post('mirror', { link: link.value(), pin: pin.checked });
    box.close();
    toast(`It is mirrored. ${caveat(mirrored)}`, Boolean(mirrored.trouble));
  }, { beside: [box.cancel()] }));
}

/** @param {Mirror} mirrored */
async function togglePin({ link, pinned }) {
  await post('mirror', { link, pin: !pinned });
  toast(pinned ? 'Unpinned: files may be left to other mirrors.' : 'Pinned: all of it is kept here.');
}

/** @param {Mirror} mirrored */
function stop({ link, state }) {
  const box = dialog('Stop mirroring this folder?');
  const force = h('input', { type: 'checkbox' });
  box.show(form(state === 'withdrawn' ? [h('p', {}, 'Its owner no longer shares it, so no other mirror counts on this one.')] : [
    h('p', {}, 'Its space is freed, unless it is mounted too. Files that other mirrors count on stay for up to 30 days.'),
    h('label', { class: 'choice' }, force, 'Drop those at once too, which may leave too few copies.'),
  ], 'Stop', async () => {
    await post('unmirror', { link, force: force.checked });
    box.close();
    toast('It is no longer mirrored.');
  }, { kind: 'wary', beside: [box.cancel()] }));
}

/** @param {Mirror} mirrored */
function keeping({ state, leftFiles, reclaimed, copies, holders }) {
  const here = leftFiles ? `Other mirrors keep ${amount(leftFiles, reclaimed)}, in this one's stead. ` : state === 'current' ? 'All of it is here. ' : '';
  return copies && state !== 'withdrawn' ? `${here}Each file is to be at ${count(copies, 'mirror')}; ${count(holders, 'other holder')} known.` : '';
}

/** A link does not tell the folder's name, so it goes by the beginning of its id. @param {Mirror} mirrored */
export const mirrorRow = (mirrored) =>
  guestRow(mirrored, `${mirrored.pinned ? 'Pinned mirror' : 'Mirror'} ${mirrored.name ? `of ${mirrored.name}` : mirrored.id.slice(0, 8)}`, [
    mirrored.state !== 'withdrawn' && copyButton('Copy the link', mirrored.link, 'small'),
    mirrored.state !== 'withdrawn' && button(mirrored.pinned ? 'Unpin' : 'Pin', () => togglePin(mirrored), 'small'),
    button('Stop…', () => stop(mirrored), 'small'),
  ], keeping(mirrored));
