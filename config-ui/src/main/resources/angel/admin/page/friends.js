// @ts-check
// The friends and targets, their contracts, how the drive is spread over them, and whether friends can reach this node.
import { get, post } from './api.js';
import { badge, standing } from './circle.js';
import { h, region } from './dom.js';
import { ago, size, span, when } from './format.js';
import { accept, invite, terms } from './pairing.js';
import { choosePolicy, inWords } from './policy.js';
import { lossOfHost } from './removal.js';
import { rehearse } from './recovery.js';
import { printSheet } from './sheet.js';
import { addTarget, targetCard } from './targets.js';
import { ask, button, dialog, empty, facts, field, form, heading, input, named, toast, usage } from './widgets.js';

/** @typedef {import('./types.js').Friend} Friend */

const KIB = 1024;

const REACH = {
  outside: ['good', 'Reachable from outside', 'A friend has called this machine over the internet.'],
  nearby: ['idle', 'Reachable on your own network', 'Nobody has called from outside yet, so whether that works is not known.'],
  blocked: ['warn', 'Not reachable by a friend', 'It is enough that you can reach them. To be reachable too, forward the port on your router, or switch peers.upnp on under Settings.'],
  unknown: ['idle', 'Not known yet', "Only a friend's call can show it."],
};

/** @param {Friend} friend */
function edit(friend) {
  const box = dialog('Change the contract');
  const name = input({ value: friend.name, required: true });
  const offer = terms(friend.quotaHere, friend.hold);
  const address = input({ value: friend.addresses[0] });
  const [upload, download] = [friend.uploadLimit, friend.downloadLimit].map((rate) =>
    input({ type: 'number', min: 16, step: 'any', value: rate ? rate / KIB : '', placeholder: 'No limit' }));
  box.show(form([
    field('Name', name), offer.fields, field('Where to call first', address),
    h('div', { class: 'side-by-side' }, field('Upload limit, KiB/s', upload), field('Download limit, KiB/s', download)),
  ], 'Save', async () => {
    await post('friends/set', {
      ...offer.value(),
      name: friend.owner,
      newName: name.value,
      address: address.value.trim() || null,
      uploadLimit: Math.round(Number(upload.value) * KIB),
      downloadLimit: Math.round(Number(download.value) * KIB),
    });
    box.close();
  }, { beside: [box.cancel()] }));
}

/** @param {Friend} friend */
async function remove(friend) {
  const loss = await lossOfHost(friend.owner);
  const box = dialog('End this friendship?');
  const now = h('input', { type: 'checkbox' });
  box.show(form([
    h('p', {}, 'The node of ', h('strong', {}, named(friend.name)), ` is told. The ${size(friend.storedHere)} that they have stored here may be their only copy: they can recover from it for 14 days, and then it is deleted.`),
    h('label', { class: 'choice' }, now, 'Delete their copy now'),
    h('p', {}, 'Your files stay with them, out of reach of any later erasure, until they remove you too.'),
    loss.fields,
  ], 'Remove', async () => {
    await loss.prepare();
    await post('friends/remove', { name: friend.owner, now: now.checked });
    box.close();
    toast(`${friend.name} is no longer a friend.`);
  }, { kind: 'danger', beside: [box.cancel()] }));
}

/** @typedef {{name: string, owner: string, storedHere: number, keptUntil: string | null, told: boolean}} FormerFriend */

/** @param {FormerFriend} former */
const formerCard = ({ name, owner, storedHere, keptUntil, told }) =>
  keptUntil !== null && h('section', { class: 'card stack' },
    h('div', { class: 'heading' }, h('h2', {}, named(name)), h('span', { class: 'badge idle' }, 'Removed')),
    h('p', {}, told ? 'Their node has been told.' : 'Their node could not be called yet.', ` They can recover from their ${size(storedHere)} here until ${when(keptUntil)}.`),
    h('div', { class: 'actions' }, button('Delete their copy now', () => ask('Delete their copy?',
      `It may be the only copy that ${name} has.`, 'Delete it', () => post('friends/remove', { name: owner, now: true })), 'small')));

/** @param {Friend} friend */
function importDisk(friend) {
  const box = dialog('Import a disk');
  const folder = input({ required: true, placeholder: '/media/usb/angel' });
  box.show(form([field('Its folder', folder, "A target of this friend's that they have carried over. It is only read.")], 'Import', async () => {
    const held = await post('friends/import', { name: friend.owner, folder: folder.value });
    box.close();
    toast(`${size(held.bytes)} of theirs are here.${held.complete ? '' : ' The rest comes over the network.'}`);
  }, { beside: [box.cancel()] }));
}

/** @param {Friend} friend */
function details(friend) {
  const hold = (/** @type {number} */ seconds) => (seconds ? span(seconds) : 'None');
  const rate = (/** @type {number} */ bytes) => (bytes ? `${size(bytes)}/s` : 'no limit');
  return /** @type {[string, string][]} */ ([
    ['Connection', friend.reachable ? 'Direct' : friend.via ? `Through ${friend.via}` : 'Not connected'],
    ['Address', friend.addresses[0] ?? 'Not known'],
    ['Last audit passed', friend.lastVerified ? ago(friend.lastVerified) : 'None yet'],
    ['Last test restore', friend.lastDrill ? ago(friend.lastDrill) : 'None yet'],
    ['Hold there', hold(friend.holdThere) + (friend.hold === friend.holdThere ? '' : ` (asked for: ${hold(friend.hold).toLowerCase()})`)],
    ['Hold here', friend.holdHere ? hold(friend.holdHere) : ''],
    ['Limits', friend.uploadLimit || friend.downloadLimit ? `Up ${rate(friend.uploadLimit)}, down ${rate(friend.downloadLimit)}` : ''],
  ]);
}

/** @returns {import('./types.js').View} */
export function friends() {
  const cards = h('div', { class: 'contents' });
  const reach = h('section', { class: 'card stack' });
  const drawCards = region(cards, (/** @type {[Friend, import('./circle.js').Standing, [string, string][]][]} */ all) =>
    all.length === 0
      ? empty('friends', 'No friends yet', 'A friend keeps an encrypted copy of your files, and you keep theirs. One of you invites, and the other enters the code.')
      : all.map(([friend, state, known]) => h('section', { class: 'card stack' },
        h('div', { class: 'heading' }, h('h2', {}, named(friend.name)), badge(state)),
        usage('Yours there', friend.storedThere, friend.quotaThere),
        usage('Theirs here', friend.storedHere, friend.quotaHere),
        facts(known),
        h('div', { class: 'actions' }, button('Change', () => edit(friend), 'small'), button('Import a disk', () => importDisk(friend), 'small'),
          button('Remove', () => remove(friend), 'small')))));
  const drawReach = region(reach, (/** @type {import('./types.js').Status['reach']} */ { state, addresses }) => [
    h('div', { class: 'heading' }, h('h2', {}, 'This machine'), h('span', { class: `badge ${REACH[state][0]}` }, REACH[state][1])),
    h('p', {}, REACH[state][2]),
    facts([['Friends are told to call', addresses.join(', ')]]),
    h('div', { class: 'actions' }, button('Print a recovery sheet', () => printSheet([]), 'small'), button('Rehearse a recovery', rehearse, 'small')),
  ]);
  const targets = h('div', { class: 'contents' });
  const former = h('div', { class: 'contents' });
  const drawFormer = region(former, (/** @type {FormerFriend[]} */ all) => all.map(formerCard));
  const spread = h('section', { class: 'card stack' });
  const drawTargets = region(targets, (/** @type {Parameters<typeof targetCard>[]} */ all) => all.map((each) => targetCard(...each)));
  const drawSpread = region(spread, (/** @type {import('./types.js').Policy[]} */ policies) => [
    h('h2', {}, 'How your files are spread'),
    h('ul', { class: 'rows' }, policies.map((policy) => h('li', { class: 'heading' },
      h('span', {}, named(policy.path === '/' ? 'The whole drive' : policy.path), h('span', { class: 'quiet' }, ` · ${inWords(policy)}${policy.deleted ? ' · deleted' : ''}`)),
      !policy.deleted && button('Change', () => choosePolicy(policy.path), 'small')))),
    h('p', { class: 'quiet' }, 'A folder can have a rule of its own: open its menu under Files.'),
  ]);
  const actions = [button('Invite a friend', invite, 'primary'), button('Enter a code', accept), button('Add a disk or bucket', () => addTarget())];
  return {
    element: h('div', { class: 'view' }, heading('Friends', actions), h('div', { class: 'columns' }, cards, targets, former), spread, reach),
    async update(status) {
      drawCards(status.friends.filter((friend) => !friend.target)
        .map((friend) => [{ ...friend, transferred: 0, toSend: 0 }, standing(friend, status), details(friend)]));
      drawReach(status.reach);
      /** @type {[import('./types.js').Target[], import('./types.js').Policy[], FormerFriend[]]} */
      const [all, policies, removed] = await Promise.all([get('targets'), get('policies'), get('friends/former')]);
      drawFormer(removed);
      drawTargets(all.map((target) => [{ ...target, transferred: 0, toSend: 0 }, standing(target, status)]));
      drawSpread(policies.map((policy) => ({ ...policy, scratch: null })));
    },
  };
}
