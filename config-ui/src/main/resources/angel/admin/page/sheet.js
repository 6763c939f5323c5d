// @ts-check
// The recovery sheet: all that it takes to get the files back, on paper.
import { get } from './api.js';
import { byId, fill, h } from './dom.js';
import { when } from './format.js';
import { facts } from './widgets.js';

const WORDS = 24;

/** Without the words, it has lines to write them on. @param {string[]} words */
export const wordList = (words) =>
  h('ol', { class: 'words', translate: 'no' }, Array.from({ length: WORDS }, (_, at) => h('li', {}, words[at] ?? '')));

/** @param {string[]} words @param {string} [owner] whose words they are */
export async function printSheet(words, owner) {
  /** @type {import('./types.js').Status} */
  const status = await get('status');
  if (words.length && owner !== status.owner) throw new Error('A recovery has replaced this phrase, and it opens nothing: reload the page.');
  const hosts = status.friends.filter((friend) => friend.quotaThere > 0);
  const sheet = byId('sheet');
  fill(sheet,
    h('h1', {}, 'Angel recovery sheet'),
    h('p', {}, `For ${status.name}, ${when(new Date().toISOString())}. Whoever has this sheet can read all your files: keep it away from this machine.`),
    h('h2', {}, 'Your phrase'), wordList(words),
    h('h2', {}, 'Friends who keep your files'),
    facts(hosts.map((friend) => [friend.name, friend.addresses.join(', ') || 'Ask them for their address'])),
    h('div', { class: 'blank' }), h('div', { class: 'blank' }),
    h('h2', {}, 'To get everything back'),
    h('ol', {},
      h('li', {}, 'Install Angel on any machine, start it, and open its page with "angel ui".'),
      h('li', {}, 'Choose "Recover my files".'),
      h('li', {}, "Enter the phrase and one friend's address. If that has changed, ask them for the new one.")));
  addEventListener('afterprint', () => fill(sheet), { once: true });
  print();
}
