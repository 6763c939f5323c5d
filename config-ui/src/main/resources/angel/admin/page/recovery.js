// @ts-check
// Recovering from a phrase, in place of an unused identity.
import { get, post } from './api.js';
import { fill, h } from './dom.js';
import { ago, amount, count, list, size, when } from './format.js';
import { bucketLogin } from './targets.js';
import { button, dialog, field, form, input, named, progress, sentence } from './widgets.js';

/** @typedef {import('./dom.js').Child} Child */

/** @param {string} text @param {string[]} paths */
const losses = (text, paths) =>
  paths.length > 0 && h('div', { class: 'callout' }, text, h('ul', { class: 'paths', tabindex: 0 }, paths.slice(0, 1000).map((path) => h('li', {}, named(path)))));

/** @param {any} result @returns {Child[]} */
export const outcome = (result) => [
  h('p', {}, `${result.name} is as it was on ${when(result.time)}: ${count(result.files, 'file')}, ${size(result.bytes)}. You can open them at once${result.friends.length > 0 ? `, while any other content comes back from ${list(result.friends)}` : ''}.`),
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

/** The fields that say what to recover, and the request that they make. */
function sourceFields() {
  // A browser may send what is typed to a spelling service.
  const phrase = h('textarea', { rows: 4, required: true, spellcheck: 'false', autocomplete: 'off', autocapitalize: 'none' });
  const from = input({ required: true, placeholder: 'attic.example.org:6221' });
  const alsoFrom = h('textarea', { rows: 2, spellcheck: 'false', autocomplete: 'off', autocapitalize: 'none' });
  const only = h('input', { type: 'checkbox' });
  const before = input({ type: 'datetime-local', step: 1 });
  const login = bucketLogin(from);
  return {
    fields: [
      field('Your recovery phrase', phrase, 'All 24 words. The first four letters of each are enough.'),
      field("A friend's address", from, 'Or several, with commas between them. Or the full path of a disk that has your files, or s3://BUCKET/PREFIX.'),
      login.fields,
      h('label', { class: 'choice' }, only, 'Only this source: take its own state, whatever other hosts have, and leave it unchanged'),
      h('details', {}, h('summary', {}, 'I have more sources'),
        field('More sources', alsoFrom, 'Addresses or full paths, one on each line. A bucket goes into the field above.')),
      h('details', {}, h('summary', {}, 'Someone took over my old machine'),
        field('Go back to', before, 'A friend who keeps a hold has your files as they were then. Later erasures are cancelled, and later changes left out.')),
    ],
    request: () => ({
      phrase: phrase.value,
      from: from.value,
      alsoFrom: alsoFrom.value.split('\n').filter((line) => line.trim()),
      only: only.checked,
      login: login.value(),
      before: before.value ? new Date(before.value).toISOString() : null,
    }),
  };
}

/** @param {any} trial */
function verdict(trial) {
  if (trial.unreadable > 0) return `A recovery would lose files: ${trial.unreadable} of the ${trial.unreadable + trial.sampled} tried cannot be read.`;
  if (!trial.works) return 'A recovery may lose files, since these hosts do not have this state whole.';
  if (trial.erasures.length > 0) return `To get the erased files back, give ${trial.erasedFilesAt[0]} as the one source, and choose "Only this source".`;
  return `A recovery would work: a sample of ${count(trial.sampled, 'file')} was read.`;
}

/** What a trial has found. @param {any} trial @returns {Child[]} */
const findings = (trial) => [
  h('p', {}, `Found ${trial.name} as it was ${ago(trial.time)}, on ${when(trial.time)}: ${amount(trial.files, trial.bytes)}. Read from ${list(trial.hosts)}.`),
  trial.unreached.length > 0 && h('p', {}, `${list(trial.unreached)} could not be asked, and may have something newer.`),
  ...trial.warnings.map((/** @type {string} */ text) => h('p', { class: 'callout' }, sentence(text))),
  h('p', { class: trial.works && trial.erasures.length === 0 ? 'done' : 'callout' }, `${verdict(trial)} Nothing was changed.`),
];

/** Tries a recovery beside a node that is in use. */
export function rehearse() {
  const box = dialog('Rehearse a recovery');
  const source = sourceFields();
  box.show(form([h('p', {}, 'This finds your hosts, opens the newest state and reads a sample of files. It changes nothing, anywhere.'), ...source.fields], 'Try it', async () => {
    box.show(findings(await post('recover/trial', source.request())), h('div', { class: 'actions' }, box.cancel('Close')));
  }, { beside: [box.cancel()] }));
}

/** @param {HTMLButtonElement} back @param {(busy: boolean) => void} working @param {(result: any) => void} done */
export function recovery(back, working, done) {
  const source = sourceFields();
  const element = h('div');
  const first = form([...source.fields, h('p', {}, 'The next step is a trial, which changes nothing.')], 'Try it', async () => {
    const request = source.request();
    confirm(request, await post('recover/trial', request));
  }, { beside: [back] });

  /** @param {object} request @param {any} trial */
  function confirm(request, trial) {
    const soFar = h('div');
    const acceptErasures = trial.erasures.length > 0;
    const change = button('Back', () => fill(element, first));
    const lockOut = h('p', { tabindex: -1 }, `Recovering locks the machine "${trial.name}" out: if it still runs, its drive turns read-only.`);
    fill(element, form([
      findings(trial),
      lockOut,
      acceptErasures && h('label', { class: 'choice' }, h('input', { type: 'checkbox', required: true }), 'Give the erased files up'),
      soFar,
    ], 'Recover', async () => {
      working((change.disabled = true));
      // The request itself says what went wrong.
      follow(soFar).catch(() => {});
      try {
        done(await post('recover', { ...request, acceptErasures }));
      } finally {
        fill(soFar);
        working((change.disabled = false));
      }
    }, { beside: [change] }));
    lockOut.focus();
  }

  fill(element, first);
  return element;
}
