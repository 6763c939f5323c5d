// @ts-check
// Sharing an own folder, how that stands, and ending it.
import { get, post } from './api.js';
import { h } from './dom.js';
import { amount, count } from './format.js';
import { folderPicker } from './picker.js';
import { folderLink } from './places.js';
import { button, copyButton, dialog, field, form, input, named, select, sentence, toast } from './widgets.js';

/** @typedef {import('./types.js').Share} Share */

const EVERYONE = 'everyone';
const DEFAULT_COPIES = 3;

/** @param {Share} given */
const audience = (given) => (given.with === null ? 'everyone who has its link' : named(given.with));

/** @param {string} path */
const folderName = (path) => (path === '/' ? 'The whole drive' : named(path));

/** @param {Share} given */
function linkToSend(given) {
  return [
    h('p', {}, h('strong', {}, folderName(given.path)), ` (${amount(given.files, given.bytes)}) is shared with `, audience(given), '.'),
    h('p', {}, given.public ? 'With this link, anyone can mount or mirror it under Sharing on their own Angel.' : 'Send them this link, privately. They mount it under Sharing on their own Angel.'),
    h('code', { id: 'link', class: 'whole' }, given.link),
  ];
}

/** @param {string | null} path null to have it picked @param {() => unknown} [done] */
export async function share(path, done) {
  /** @type {[import('./types.js').Friend[], import('./types.js').Sharing]} */
  const [hosts, { shares }] = await Promise.all([get('friends'), get('shares')]);
  const friends = hosts.filter((host) => !host.target);
  const folder = path === null ? await folderPicker() : { fields: h('p', {}, h('strong', {}, folderName(path))), value: () => path };
  const box = dialog('Share a folder');
  const reader = select([['', 'Choose…'], ...friends.map(({ owner, name }) => /** @type {[string, string]} */ ([owner, name])), [EVERYONE, 'Everyone who has the link']], '');
  const copies = input({ type: 'number', min: 1, max: 100, required: true, disabled: true });
  const ifPublic = h('div', { class: 'stack', hidden: true },
    h('p', { class: 'callout' }, 'A public folder is not secret. Anyone who gets the link can read it, copy it and pass it on.'),
    field('Copies', copies, 'How many of its mirrors keep each file. The others free the space.'));
  reader.required = true;
  reader.onchange = () => {
    ifPublic.hidden = copies.disabled = reader.value !== EVERYONE;
    copies.value = String(shares.find((each) => each.public && each.path === folder.value())?.copies ?? DEFAULT_COPIES);
  };
  box.show(form([
    folder.fields,
    field('With', reader, `They can read it as it is now and as it changes, but not its history.${friends.length ? '' : ' To share it with one person, first pair with them under Friends.'}`),
    ifPublic,
  ], 'Share', async () => {
    const isPublic = reader.value === EVERYONE;
    /** @type {Share} */
    const given = await post('share', {
      path: folder.value(),
      with: friends.find((friend) => friend.owner === reader.value)?.owner ?? null,
      public: isPublic,
      copies: isPublic ? copies.valueAsNumber : null,
    });
    box.show(linkToSend(given), h('div', { class: 'actions' }, copyButton('Copy the link', given.link, 'primary'), box.cancel('Close')));
    await done?.();
  }, { beside: [box.cancel()] }));
}

/** @param {Share} given */
function changeCopies(given) {
  const box = dialog('Change the number of copies');
  const copies = input({ type: 'number', min: 1, max: 100, value: given.copies, required: true });
  box.show(form([field('Copies', copies, 'How many of its mirrors keep each file. The others free the space.')], 'Save', async () => {
    await post('share', { id: given.id, path: given.path, public: true, copies: copies.valueAsNumber });
    box.close();
  }, { beside: [box.cancel()] }));
}

/** @param {Share} given */
function unshare(given) {
  const box = dialog('Stop sharing this folder?');
  box.show(form([
    h('p', {}, h('strong', {}, folderName(given.path)), ' will no longer be shared with ', audience(given), '. The link stops working for good, and the folder stays in your drive.'),
    h('p', { class: 'callout' }, `${given.public ? "Readers' and mirrors' nodes drop it when they hear" : 'Their node drops it when it hears'} of that. What they have copied out of it stays theirs.`),
  ], 'Unshare', async () => {
    await post('unshare', { id: given.id, path: given.path });
    box.close();
    toast(`${given.path} is no longer shared with ${given.with ?? 'everyone'}.`);
  }, { kind: 'danger', beside: [box.cancel()] }));
}

/** @param {Share} given */
function standing(given) {
  if (given.deleted) return ['warn', 'Deleted'];
  if (given.trouble) return ['bad', 'Not kept current'];
  if (given.public) return given.mirrors ? ['good', `${count(given.mirrors, 'mirror')} known`] : ['idle', 'No mirror known'];
  return given.delivered ? ['good', 'Delivered'] : ['idle', 'Not known to be delivered'];
}

/** @param {Share} given */
export function shareRow(given) {
  const [tone, state] = standing(given);
  const trouble = given.deleted ? 'Its readers see it empty. Unshare it, and share any new folder of that name anew.' : given.trouble;
  return h('li', { class: 'stack' },
    h('div', { class: 'heading' },
      h('h3', {}, given.deleted ? folderName(given.path) : folderLink({ path: given.path }, folderName(given.path))),
      h('span', { class: `badge ${tone}` }, state)),
    h('p', { class: 'quiet' }, given.with === null ? `Public, each file at ${count(given.copies ?? 0, 'mirror')}` : ['With ', named(given.with)], ` · ${amount(given.files, given.bytes)}`),
    trouble && h('p', { class: 'callout' }, sentence(trouble)),
    h('div', { class: 'actions' },
      copyButton('Copy the link', given.link, 'small'),
      given.public && !given.deleted && button('Change copies…', () => changeCopies(given), 'small'),
      button('Unshare…', () => unshare(given), 'small')));
}
