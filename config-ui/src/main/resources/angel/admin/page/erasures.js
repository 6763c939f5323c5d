// @ts-check
// Erasing, and following an erasure friend by friend.
import { get, post, save } from './api.js';
import { h, region } from './dom.js';
import { count, list, size, when } from './format.js';
import { currentPlace } from './places.js';
import { button, dialog, form, named, sentence, toast } from './widgets.js';

/** @typedef {import('./types.js').Erasure} Erasure */

async function exportReceipts() {
  const url = URL.createObjectURL(new Blob([JSON.stringify(await get('erasures/receipts'))]));
  save(url, 'angel-receipts.json');
  setTimeout(() => URL.revokeObjectURL(url), 60_000);
}

/** @param {Erasure} erasure */
function row(erasure) {
  /** @param {string} name @param {string} tone @param {string} text */
  const host = (name, tone, text) => h('span', { class: `badge ${tone}` }, named(name), `: ${text}`);
  const state = erasure.final ? 'Final' : erasure.finalAt ? `Final on ${when(erasure.finalAt)}` : 'Waiting';
  return h('li', {},
    h('div', {}, h('strong', {}, state), h('span', { class: 'quiet' }, ` · ${when(erasure.time)} · ${erasure.id.slice(0, 8)}`)),
    h('div', { class: 'badges' },
      host('This machine', 'good', 'erased'),
      erasure.signedBy.map((name) => host(name, 'good', 'signed')),
      erasure.waitingFor.map((name) =>
        erasure.removed.includes(name) ? host(name, 'bad', 'removed, never answered') : host(name, 'idle', 'waiting'))));
}

/** The erasures that wait, and those of the last day or else all that the status has. @param {boolean} all */
export function erasures(all) {
  const element = h('section', { class: 'card stack' });
  const draw = region(element, (/** @type {Erasure[]} */ shown) =>
    shown.length > 0 && [
      h('div', { class: 'heading' }, h('h2', {}, 'Erasures'), button('Save the receipts', exportReceipts, 'small')),
      h('ul', { class: 'rows' }, shown.map(row)),
    ]);
  const isNews = (/** @type {Erasure} */ erasure) => !erasure.final || Date.now() - Date.parse(erasure.finalAt ?? '') < 86_400_000;
  return { element, update: (/** @type {Erasure[]} */ known) => draw(all ? known : known.filter(isNews).slice(0, 5)) };
}

/** @param {string} path @param {string | null} version @param {() => unknown} done */
export async function erase(path, version, done) {
  const { at, deleted } = currentPlace();
  const preview = await post('erase/preview', { path, version });
  const box = dialog(version ? 'Erase this version for good?' : 'Erase for good?');
  const amount = [preview.folders && count(preview.folders, 'folder'), preview.files && count(preview.files, 'file'),
    preview.versions && count(preview.versions, 'version'), size(preview.bytes)].filter(Boolean).join(', ');
  /** @param {string} text @param {string[]} paths */
  const paths = (text, paths) => paths.length > 0 && h('div', {}, text, h('ul', { class: 'paths', tabindex: 0 }, paths.map((each) => h('li', {}, named(each)))));
  const understood = h('input', { type: 'checkbox', required: true });
  box.show(form([
    h('p', {}, version && `The version of ${when(version, true)} of `, h('strong', {}, named(path)),
      version ? '' : ', with all its history and former names,', ` goes from this machine${preview.waitingFor.length ? ` and from ${list(preview.waitingFor)}` : ''}: ${amount}.`),
    (at !== null || deleted) && preview.presentFiles > 0 && [
      h('p', { class: 'callout' }, `You are looking at the past, but today's files go too: ${count(preview.presentFiles, 'file')}.`),
      paths(preview.presentFiles > preview.present.length ? 'The first of them:' : 'On the drive today:', preview.present),
    ],
    paths('That includes what had this name, and was deleted under another:', preview.elsewhere),
    paths('What has moved away stays, and loses only its former name:', preview.staying),
    preview.warnings.map((/** @type {string} */ text) => h('p', { class: 'callout' }, sentence(text))),
    h('label', { class: 'choice' }, understood, 'I understand that nothing brings it back, not even my recovery phrase.'),
  ], 'Erase for good', async () => {
    await post('erase', { path, version, fingerprint: preview.fingerprint });
    box.close();
    toast('Erased on this machine.');
    await done();
  }, { kind: 'danger', beside: [box.cancel()] }));
}
