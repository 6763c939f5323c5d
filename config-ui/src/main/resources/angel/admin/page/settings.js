// @ts-check
// The settings, under the names that the file and 'angel config' use.
import { get, post, signOut } from './api.js';
import { fill, h } from './dom.js';
import { list } from './format.js';
import { button, empty, field, form, heading, input, reason, toast } from './widgets.js';

/** @typedef {{key: string, value: string, standard: string, meaning: string}} Setting */

/** Each group's title, by how its keys begin. One that is not listed goes into the last. */
const GROUPS = [['History', /^history\./], ['Alerts', /^alerts\./], ['Network', /^(limit|peers)\./], ['Keys and more', /./]];

async function testAlerts() {
  toast(`A test alert went to ${list((await post('alerts/test')).sentTo)}.`);
}

/** @param {string} title @param {Setting[]} members */
function group(title, members) {
  const rows = members.map((setting) => ({ setting, typed: input({ value: setting.value, placeholder: setting.standard }) }));
  return h('section', { class: 'card stack' }, h('h2', {}, title), form(
    [rows.map(({ setting, typed }) => field(setting.meaning.replace(/\.$/, ''), typed, `${setting.key}; by default ${setting.standard}`))],
    'Save',
    async () => {
      for (const { setting, typed } of rows.filter((row) => row.typed.value !== row.setting.value)) {
        const [saved] = await post('config', { key: setting.key, value: typed.value.trim() || setting.standard }).catch((error) => {
          typed.focus();
          throw new Error(`${setting.key}: ${reason(error)}`);
        });
        typed.value = setting.value = saved.value;
      }
      toast('Saved.');
    },
    { kind: '', beside: [title === 'Alerts' && button('Send a test', testAlerts)] }));
}

/** @param {string} name */
function machine(name) {
  const typed = input({ value: name, required: true, maxlength: 64 });
  const leave = button('Sign out', async () => {
    await signOut();
    location.assign('/');
  });
  return h('section', { class: 'card stack' }, h('h2', {}, 'This machine'), form(
    [field('Name', typed, 'What new friends will call it.')], 'Save', async () => {
      await post('name', { name: typed.value });
      toast('Saved.');
    }, { kind: '', beside: [leave] }));
}

/** @returns {import('./types.js').View} */
export function settings() {
  const cards = h('div', { class: 'columns' });
  async function load() {
    /** @type {[Setting[], import('./types.js').Setup]} */
    const [all, setup] = await Promise.all([post('config'), get('setup')]);
    const home = (/** @type {Setting} */ setting) => GROUPS.find(([, keys]) => setting.key.match(keys))?.[0];
    fill(cards, GROUPS.map(([title]) => group(String(title), all.filter((setting) => home(setting) === title))), machine(setup.name));
  }
  load().catch((error) => fill(cards, empty('warning', 'The settings cannot be shown', reason(error), button('Try again', load))));
  return { element: h('div', { class: 'view' }, heading('Settings'), cards) };
}
