// @ts-check
// Writing files from the drive into a folder of this machine, and what a backup or restore left out.
import { get, post } from './api.js';
import { fill, h } from './dom.js';
import { count, size } from './format.js';
import { dialog, field, form, input, named, progress, sentence } from './widgets.js';

/** @typedef {{files: number, copied: number, skipped: number, problems: {path: string, reason: string}[]}} Report */

/** @param {Report} report */
export const leftOut = ({ skipped, problems }) =>
  skipped > 0 && h('div', { class: 'callout' }, `${count(skipped, 'item')} left out:`,
    h('ul', { class: 'paths', tabindex: 0 }, problems.map(({ path, reason }) => h('li', {}, named(path), ': ', sentence(reason)))));

/** @param {string} path @param {string | null} at @param {string} suggested */
export function restoreHere(path, at, suggested = '') {
  const box = dialog('Copy to this machine');
  const to = input({ required: true, value: suggested });
  const soFar = h('div');
  box.show(form([field('Into this folder', to, 'Its full path. It is made if it is missing, and no file in it is replaced.'), soFar], 'Copy', async () => {
    const timer = setInterval(async () => {
      const { files, bytes } = await get('restore/progress').catch(() => ({}));
      fill(soFar, files && progress(`${count(files, 'file')} so far, ${size(bytes)}`, 0, 0));
    }, 1000);
    /** @type {Report} */
    const report = await post('restore', { path, at, to: to.value, overwrite: false }).finally(() => {
      clearInterval(timer);
      fill(soFar);
    });
    box.show(h('p', {}, `Copied ${count(report.copied, 'file')} into `, named(to.value), '.'), leftOut(report), h('div', { class: 'actions' }, box.cancel('Close')));
  }, { beside: [box.cancel()] }));
}
