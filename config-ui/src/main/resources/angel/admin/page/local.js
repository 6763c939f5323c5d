// @ts-check
// Writing files from the drive into a folder of this machine, and what a backup or restore left out.
import { get, post } from './api.js';
import { fill, h } from './dom.js';
import { count, size } from './format.js';
import { button, dialog, field, form, input, named, progress, reason, sentence, toast } from './widgets.js';

/** @typedef {{path: string, reason: string}} Finding */
/** @typedef {{files: number, copied: number, skipped: number, problems: Finding[], notices: Finding[]}} Report */

/** @param {Finding[]} all */
const findings = (all) => h('ul', { class: 'paths', tabindex: 0 }, all.map(({ path, reason }) => h('li', {}, named(path), ': ', sentence(reason))));

/** @param {Report} report */
export const leftOut = ({ skipped, problems }) =>
  skipped > 0 && h('div', { class: 'callout' }, `${count(skipped, 'item')} left out or in doubt:`, findings(problems));

/** @param {Report} report */
const noticed = ({ notices }) => notices.length > 0 && h('div', { class: 'callout calm' }, findings(notices));

/** Runs a restore, and shows in `soFar` how far it has got. @param {string} route @param {object} request @param {HTMLElement} soFar @returns {Promise<Report>} */
function restoreWithProgress(route, request, soFar) {
  const timer = setInterval(async () => {
    const { files, bytes } = await get('restore/progress').catch(() => ({}));
    fill(soFar, files && progress(`${count(files, 'file')} so far, ${size(bytes)}`, 0, 0));
  }, 1000);
  return post(route, request).finally(() => {
    clearInterval(timer);
    fill(soFar);
  });
}

/** @param {string} path @param {string | null} at @param {string} suggested */
export function restoreHere(path, at, suggested = '') {
  const box = dialog('Copy to this machine');
  const to = input({ required: true, value: suggested });
  const soFar = h('div');
  box.show(form([field('Into this folder', to, 'Its full path. It is made if it is missing, and no file in it is replaced.'), soFar], 'Copy', async () => {
    const report = await restoreWithProgress('restore', { path, at, to: to.value, overwrite: false }, soFar);
    box.show(h('p', {}, `Copied ${count(report.copied, 'file')} into `, named(to.value), '.'), leftOut(report), noticed(report), h('div', { class: 'actions' }, box.cancel('Close')));
  }, { beside: [box.cancel()] }));
}

/**
 * Offers to write an old or deleted item of a backup to the place on this machine that it came from, or to another.
 * The backup then runs, so that the drive shows the same.
 * @param {string} path @param {string} at @param {{local: string, to: string}} origin @param {() => unknown} changed
 */
export function putBack(path, at, origin, changed) {
  const box = dialog('Put it back on this machine');
  const soFar = h('div');
  const elsewhere = button('Choose another folder…', () => {
    box.close();
    restoreHere(path, at);
  });
  box.show(form([
    h('p', {}, 'This is a backup of ', h('strong', {}, named(origin.local)), ', so it goes back there.'),
    h('p', { class: 'quiet' }, 'What it replaces stays in history. A file that has changed since its last backup is kept beside it, under another name.'),
    soFar,
  ], 'Put it back', async () => {
    const report = await restoreWithProgress('restore/put-back', { path, at }, soFar);
    const outcome = report.skipped ? ' is not wholly as it was.' : ' is back on this machine.';
    box.show(h('p', {}, named(origin.local), outcome), leftOut(report), noticed(report), h('div', { class: 'actions' }, box.cancel('Close')));
    post('backups/run', { only: { to: origin.to }, acceptMissing: false })
      .then(([ran]) => (ran.error ? toast(ran.error, true) : changed()))
      .catch((error) => toast(reason(error), true));
  }, { beside: [elsewhere, box.cancel()] }));
}
