// @ts-check
// The part of the dialogs for removing a friend or a target that says what could no longer be restored.
import { post } from './api.js';
import { h } from './dom.js';
import { named, sentence } from './widgets.js';

/**
 * `prepare` moves the data if that is chosen, and fails unless the other hosts then have it.
 * @param {string} owner the host's id
 * @returns {Promise<{fields: HTMLElement | false, prepare: () => Promise<void>}>}
 */
export async function lossOfHost(owner) {
  /** @type {{folders: string[], warnings: string[], move: string | null}} */
  const loss = await post('hosts/preview-removal', { name: owner });
  const move = h('input', { type: 'checkbox', checked: loss.move !== null });
  return {
    fields: loss.folders.length > 0 && h('div', { class: 'stack' },
      h('p', { class: 'callout' }, sentence(loss.warnings.join(' '))),
      h('div', {}, 'What could no longer be restored:',
        h('ul', { class: 'paths', tabindex: 0 }, loss.folders.map((path) => h('li', {}, path === '/' ? 'The whole drive' : named(path))))),
      loss.move !== null && [h('label', { class: 'choice' }, move, 'Move the data first'), h('p', { class: 'quiet' }, loss.move)]),
    async prepare() {
      if (move.checked) await post('hosts/move', { name: owner });
    },
  };
}
