// @ts-check
// The settings, under the names that the file and 'angel config' use.
import { get, post, signOut } from './api.js';
import { fill, h } from './dom.js';
import { list } from './format.js';
import { ask, button, empty, field, form, heading, input, reason, select, toast } from './widgets.js';

/** @typedef {{key: string, value: string, standard: string, meaning: string}} Setting */

/** Each group's title, by how its keys begin. One that is not listed goes into the last. */
const GROUPS = [['History', /^history\./], ['Alerts', /^alerts\./], ['Network', /^(limit|peers)\./], ['Space', /^(cache-limit|policy\.|ring\.)/], ['Sharing', /^(share|mirror)\./], ['Keys and more', /./]];

/** One that is not listed goes by its key. @type {Record<string, string>} */
const LABELS = {
  'history.all': 'Every version', 'history.daily': 'One version a day', 'history.monthly': 'One version a month', 'history.deleted': 'Deleted files',
  'alerts.after': 'Alert after', 'alerts.command': 'Program to run', 'alerts.webhook': 'Webhook',
  'limit.upload': 'Upload limit', 'limit.download': 'Download limit', 'peers.address': 'Address for friends', 'peers.upnp': 'Ask the router to forward a port',
  'cache-limit': 'Keep on this machine', 'policy.grace': 'Replace a host after', 'ring.size': 'Spare space for friends', 'ring.allowance': "Each friend's daily writes",
  'share.limit': "Room for others' folders", 'mirror.min-size': 'Always keep files smaller than', 'mirror.strangers': 'Leave files to strangers',
  'epoch.length': 'Seal changes within', 'epoch.key-folder': 'Folder for the key', 'escrow.threshold': 'Friends needed to recover',
};

const SWITCHES = ['peers.upnp', 'mirror.strangers'];

/** @param {string} title @param {Setting[]} members */
function group(title, members) {
  const rows = members.map((setting) => ({
    setting,
    typed: SWITCHES.includes(setting.key) ? select([['off', 'Off'], ['on', 'On']], setting.value) : input({ value: setting.value, placeholder: setting.standard }),
  }));
  const changed = () => rows.filter((row) => row.typed.value !== row.setting.value);

  /** Returns the changed values by key, once the node has found each of them good. */
  async function check() {
    /** @type {Record<string, string>} */
    const values = {};
    for (const { setting, typed } of changed()) {
      values[setting.key] = typed.value.trim() || setting.standard;
      await post('config/set', { values: { [setting.key]: values[setting.key] }, dryRun: true }).catch((error) => {
        typed.focus();
        throw new Error(`${LABELS[setting.key] ?? setting.key}: ${reason(error)} Nothing was saved.`);
      });
    }
    return values;
  }

  /** @param {Record<string, string>} values */
  async function save(values) {
    /** @type {Setting[]} */
    const saved = await post('config/set', { values });
    for (const { setting, typed } of rows) {
      const stored = saved.find((each) => each.key === setting.key);
      if (stored) typed.value = setting.value = stored.value;
    }
    toast('Saved.');
  }

  async function submit() {
    const values = await check();
    if (title === 'History' && Object.values(values).some((value) => value !== 'forever')) {
      ask('Change how long history is kept?', 'Versions that are older than the new limits are dropped for good, here and at your friends.', 'Change it', () => save(values));
    } else await save(values);
  }

  async function testAlerts() {
    await save(await check());
    toast(`A test alert went to ${list((await post('alerts/test')).sentTo)}.`);
  }

  return h('section', { class: 'card stack' }, h('h2', {}, title), form(
    [rows.map(({ setting, typed }) => field(LABELS[setting.key] ?? setting.key, typed, `${setting.meaning} By default ${setting.standard} (${setting.key}).`))],
    'Save', submit, { kind: '', beside: [title === 'Alerts' && button('Save and send a test', testAlerts)] }));
}

async function leave() {
  await signOut();
  location.assign('/');
}

/** @param {string} name */
function machine(name) {
  const typed = input({ value: name, required: true, maxlength: 64 });
  return h('section', { class: 'card stack' }, h('h2', {}, 'This machine'), form(
    [field('Name', typed, 'What new friends will call it.')], 'Save', async () => {
      await post('name', { name: typed.value });
      toast('Saved.');
    }, { kind: '' }));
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
  return { element: h('div', { class: 'view' }, heading('Settings', button('Sign out', leave)), cards), resume: () => cards.querySelector('form') || load() };
}
