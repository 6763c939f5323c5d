// @ts-check
// Putting another owner's folder into the drive, and taking it out.
import { post } from './api.js';
import { h } from './dom.js';
import { caveat, guestRow, linkField } from './guests.js';
import { goTo } from './places.js';
import { button, copyButton, dialog, field, form, input, named, toast } from './widgets.js';

/** @typedef {import('./types.js').Mount} Mount */

export function mount() {
  const box = dialog("Mount another owner's folder");
  const link = linkField();
  const path = input({ required: true, placeholder: '/From friends/Photos' });
  box.show(form([link.element, field('Its place on the drive', path, 'A new or empty folder. It is read-only, kept current, and readable offline.')], 'Mount', async () => {
    /** @type {Mount} */
    const mounted = await post('mount', { link: link.value(), path: path.value });
    box.close();
    toast(`${mounted.path} is mounted. ${caveat(mounted)}`, Boolean(mounted.trouble));
  }, { beside: [box.cancel()] }));
}

/** @param {string} path @param {() => unknown} [done] */
export function unmount(path, done) {
  const box = dialog('Unmount this folder?');
  box.show(form([h('p', {}, h('strong', {}, named(path)), " leaves your drive. Its owner's files are not touched. To mount it again, you need its link.")], 'Unmount', async () => {
    await post('unmount', { path });
    box.close();
    toast(`${path} is unmounted.`);
    await done?.();
  }, { kind: 'wary', beside: [box.cancel()] }));
}

/** @param {Mount} mounted */
export const mountRow = (mounted) =>
  guestRow(mounted, named(mounted.path), [
    !mounted.deleted && mounted.state !== 'withdrawn' && button('Open in Files', () => goTo({ path: mounted.path }), 'small'),
    mounted.link && mounted.state !== 'withdrawn' && copyButton('Copy the link', mounted.link, 'small'),
    button('Unmount…', () => unmount(mounted.path), 'small'),
  ], mounted.deleted && 'Its place on the drive is deleted. Undelete that under Files, or unmount it to free its space.');
