// @ts-check
// Recovering from a phrase, in place of an unused identity.
import { get, post } from './api.js';
import { fill, h } from './dom.js';
import { count, list, size, when } from './format.js';
import { bucketLogin } from './targets.js';
import { field, form, input, named, progress, sentence } from './widgets.js';

/** @typedef {import('./dom.js').Child} Child */

/** @param {string} text @param {string[]} paths */
const losses = (text, paths) =>
  paths.length > 0 && h('div', { class: 'callout' }, text, h('ul', { class: 'paths', tabindex: 0 }, paths.slice(0, 1000).map((path) => h('li', {}, named(path)))));

/** @param {any} result @returns {Child[]} */
export const outcome = (result) => [
  h('p', {}, `${result.name} is as it was on ${when(result.time)}: ${count(result.files, 'file')}, ${size(result.bytes)}. You can open them at once, while the content comes back from ${list(result.friends)}.`),
  h('p', {}, 'They are on the drive. To have a backed-up folder in its old place too, choose "Copy back to this machine" under Backups.'),
  losses('These are lost, unless a friend who is away has them:', result.lost),
  losses('Earlier versions of these are lost:', result.lostHistory),
  ...result.warnings.map((/** @type {string} */ text) => h('p', { class: 'callout' }, sentence(text))),
];

/** Shows how far a recovery has got until it ends, and gives how it did. @param {HTMLElement} soFar */
export async function follow(soFar) {
  for (;;) {
    await new Promise((resolve) => setTimeout(resolve, 1000));
    const now = await get('recover/progress');
    fill(soFar, now.running && progress(`Fetching from your friends: ${size(now.bytes)}`, 0, 0));
    if (!now.running) return now;
  }
}

/** @param {HTMLButtonElement} back @param {(busy: boolean) => void} working @param {(result: any) => void} done */
export function recovery(back, working, done) {
  // A browser may send what is typed to a spelling service.
  const phrase = h('textarea', { rows: 4, required: true, spellcheck: 'false', autocomplete: 'off', autocapitalize: 'none' });
  const from = input({ required: true, placeholder: 'attic.example.org:6221' });
  const before = input({ type: 'datetime-local', step: 1 });
  const login = bucketLogin(from);
  const soFar = h('div');
  return form([
    field('Your recovery phrase', phrase, 'All 24 words. The first four letters of each are enough.'),
    field("A friend's address", from, 'Or several, with commas between them. Or the full path of a disk that has your files, or s3://BUCKET/PREFIX.'),
    login.fields,
    h('details', {}, h('summary', {}, 'Someone took over my old machine'),
      field('Go back to', before, 'A friend who keeps a hold has your files as they were then. Later erasures are cancelled, and later changes left out.')),
    soFar,
  ], 'Recover', async () => {
    working((back.disabled = true));
    // The request itself says what went wrong.
    follow(soFar).catch(() => {});
    try {
      done(await post('recover', { phrase: phrase.value, from: from.value, login: login.value(), before: before.value ? new Date(before.value).toISOString() : null }));
    } finally {
      fill(soFar);
      working((back.disabled = false));
    }
  }, { beside: [back] });
}
