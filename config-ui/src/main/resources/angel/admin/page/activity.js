// @ts-check
// What has happened lately.
import { get } from './api.js';
import { h, region } from './dom.js';
import { erasures } from './erasures.js';
import { when } from './format.js';
import { empty, heading, sentence } from './widgets.js';

/** @returns {import('./types.js').View} */
export function activity() {
  const events = h('section', { class: 'card' });
  const erased = erasures(true);
  const draw = region(events, (/** @type {{time: string, trouble: boolean, text: string}[]} */ all) =>
    all.length
      ? h('ul', { class: 'rows log' }, all.map(({ time, trouble, text }) =>
        h('li', {}, h('time', { class: 'quiet', datetime: time }, when(time)), h('span', {}, trouble && h('span', { class: 'badge warn' }, 'Warning'), ' ', sentence(text)))))
      : empty('activity', 'Nothing has happened yet', 'Transfers, audits and backups show here.'));
  return {
    element: h('div', { class: 'view' }, heading('Activity'), erased.element, events),
    async update(status) {
      erased.update(status.erasures);
      draw(await get('activity'));
    },
  };
}
