// @ts-check
// How a folder is spread over hosts, and how scratch folders stand.
import { post } from './api.js';
import { h } from './dom.js';
import { DAY, count, when } from './format.js';
import { dialog, facts, field, form, input, named, select, toast } from './widgets.js';

/** @typedef {import('./types.js').Policy} Policy */

/** @param {Policy} policy */
export const inWords = ({ copies, code }) =>
  code ? `Coded ${code}` : copies === 'all' ? 'A full copy at every host' : copies ? `Whole at ${count(Number(copies), 'host')}` : 'Scratch';

/** @param {number} seconds */
function roughly(seconds) {
  const [unit, name] = seconds >= 2 * DAY ? [DAY, 'day'] : seconds >= 7200 ? [3600, 'hour'] : [60, 'minute'];
  return count(Math.floor(seconds / Number(unit)), String(name));
}

/** @param {import('./types.js').Scratch} folder */
export const scratchFacts = (folder) =>
  h('div', { class: 'pair' }, h('h3', {}, named(folder.path)), facts([
    [folder.refreshed ? 'Refreshed until' : 'Let go on', when(folder.until)],
    ['Held by', `${count(folder.rings, 'friend')}; it takes ${folder.needed}`],
    ['Expected lifetime', folder.expectedSeconds ? `About ${roughly(folder.expectedSeconds)} if this machine stopped now` : 'On this machine only'],
  ]));

/** @param {string} path */
export async function choosePolicy(path) {
  /** @type {Policy} */
  const now = await post('policy', { path, inherit: false });
  const box = dialog(path === '/' ? 'How the drive is kept' : 'How this folder is kept');
  const kinds = /** @type {[string, string][]} */ ([
    ['inherit', 'Like the folder above'], ['all', 'A full copy at every host'], ['copies', 'Whole copies at some hosts'],
    ['code', 'Coded fragments: more safety from less space'], ['scratch', "Scratch: for a while, in friends' spare space"],
  ]).filter(([kind]) => path !== '/' || (kind !== 'inherit' && kind !== 'scratch'));
  const kind = select(kinds, now.from !== now.path ? 'inherit' : now.code ? 'code' : now.copies === 'all' ? 'all' : now.copies ? 'copies' : 'scratch');
  const number = (/** @type {string | number} */ value) => input({ type: 'number', min: 1, max: 365, value, required: true });
  const copies = number(Number(now.copies) || 2);
  const [needed, hosts] = (now.code ?? '2/3').split('/').map(number);
  const days = number(Math.ceil((now.scratch?.keptSeconds ?? 7 * DAY) / DAY));
  /** @type {Record<string, HTMLElement>} */
  const details = {
    copies: field('Copies', copies, 'Hosts that grant more room get more of them.'),
    code: h('div', { class: 'side-by-side' }, field('Hosts', hosts, 'Each gets one fragment.'), field('Of which are enough', needed, 'The others can be lost.')),
    scratch: field('Days after its last change', days, 'It never counts as safe: busy friends may push it out sooner.'),
  };
  kind.onchange = () => Object.entries(details).forEach(([name, element]) => (element.hidden = name !== kind.value));
  kind.dispatchEvent(new Event('change'));
  box.show(form([
    h('p', { class: 'quiet' }, `Now: ${inWords(now).toLowerCase()}. Hosts keep what they have until all have their new parts.`),
    field('Keep it as', kind), ...Object.values(details),
  ], 'Save', async () => {
    const saved = await post('policy', {
      path,
      inherit: kind.value === 'inherit',
      copies: kind.value === 'all' ? 'all' : kind.value === 'copies' ? copies.value : null,
      code: kind.value === 'code' ? `${needed.value}/${hosts.value}` : null,
      scratch: kind.value === 'scratch' ? Number(days.value) * DAY : null,
    });
    box.close();
    toast(`${inWords(saved)} from now on.`);
  }, { beside: [box.cancel()] }));
}
