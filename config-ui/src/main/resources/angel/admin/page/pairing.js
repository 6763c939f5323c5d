// @ts-check
// Inviting a friend, and accepting an invitation.
import { get, post } from './api.js';
import { h, svg } from './dom.js';
import { DAY, GIB, span, when } from './format.js';
import { copyButton, dialog, field, form, input, progress, refresh, select, toast } from './widgets.js';

/** No more than this disk can well spare. */
const suggestedQuota = async () => GIB * Math.max(1, Math.min(100, Math.floor((await get('status')).free / GIB / 2)));

/** The two things that each side decides. @param {number} quota */
export function terms(quota, hold = 0) {
  const shown = String(Number((quota / GIB).toFixed(3)));
  const room = input({ type: 'number', min: 0, max: 1_000_000, step: 'any', value: shown, required: true });
  const holds = [...new Set([0, DAY, 7 * DAY, 30 * DAY, hold])].sort((one, other) => one - other);
  const delay = select(holds.map((seconds) => [seconds, seconds ? span(seconds) : 'None']), hold);
  return {
    fields: [
      field('Room for them on this machine, in GiB', room),
      field('Hold', delay, 'They keep your earlier states this long, so that even someone who takes over this machine cannot destroy your files. An erasure then takes as long to be final.'),
    ],
    // A quota that was only rounded for showing stays as it is.
    value: () => ({ quota: room.value === shown ? quota : Math.round(room.valueAsNumber * GIB), hold: Number(delay.value) }),
  };
}

/** @param {string} text */
async function qr(text) {
  /** @type {{rows: string[]}} */
  const { rows } = await post('qr', { text });
  const squares = rows.flatMap((row, y) => [...row].map((dark, x) => (dark === '1' ? `M${x} ${y}h1v1h-1z` : ''))).join('');
  return svg('svg', { class: 'qr', role: 'img', 'aria-label': 'The invitation as a QR code', viewBox: `-4 -4 ${rows.length + 8} ${rows.length + 8}` }, svg('path', { d: squares }));
}

/** @returns {Promise<import('./types.js').Friend[]>} */
const allFriends = () => get('friends');

/** @param {ReturnType<typeof dialog>} box @param {(friend: import('./types.js').Friend) => boolean} isNew */
async function awaitFriend(box, isNew) {
  while (box.isOpen()) {
    const friend = (await allFriends().catch(() => [])).find(isNew);
    if (friend) {
      box.close();
      toast(`You and ${friend.name} are friends.`);
      refresh();
    }
    await new Promise((resolve) => setTimeout(resolve, 1000));
  }
}

export async function invite() {
  const offer = terms(await suggestedQuota());
  const box = dialog('Invite a friend');
  const address = input({ placeholder: 'attic.example.org:6221' });
  box.show(form([offer.fields, field('Where they can reach you (optional)', address, "Leave it empty on one network or a VPN: the code then names this machine's own addresses.")], 'Make a code', async () => {
    const before = (await allFriends()).map((friend) => friend.owner);
    const { code, expires } = await post('invitations', { ...offer.value(), address: address.value.trim() || null });
    box.show(
      h('p', {}, `Send this code to one friend, privately. They paste it under Friends on their own Angel. It works once, until ${when(expires)}.`),
      h('div', { class: 'invitation' }, await qr(code.toUpperCase()), h('code', { id: 'code' }, code)),
      progress('Waiting for your friend. You can close this.', 0, 0),
      h('div', { class: 'actions' }, copyButton('Copy the code', code, 'primary'), box.cancel('Close')));
    awaitFriend(box, (friend) => !before.includes(friend.owner));
  }, { beside: [box.cancel()] }));
}

export async function accept() {
  const offer = terms(await suggestedQuota());
  const box = dialog("Enter a friend's code");
  const code = h('textarea', { rows: 4, required: true, spellcheck: 'false' });
  box.show(form([field('The code', code, 'You can paste the whole message that it came in.'), offer.fields], 'Become friends', async () => {
    const { owner } = await post('friends', { ...offer.value(), code: code.value });
    box.show(progress('Waiting for their answer. A mutual friend passes the word on, also if you close this.', 0, 0), h('div', { class: 'actions' }, box.cancel('Close')));
    awaitFriend(box, (friend) => friend.owner === owner);
  }, { beside: [box.cancel()] }));
}
