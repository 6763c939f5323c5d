// @ts-check
// Disks and buckets: hosts that are nobody's machine.
import { post } from './api.js';
import { badge } from './circle.js';
import { h } from './dom.js';
import { GIB, ago } from './format.js';
import { lossOfHost } from './removal.js';
import { button, dialog, facts, field, form, input, named, select, sentence, toast, usage } from './widgets.js';

/** @typedef {import('./types.js').Target} Target */

/** The fields for a bucket, which show only while `place` names one. @param {HTMLInputElement} place */
export function bucketLogin(place, known = '') {
  const endpoint = input({ value: known, placeholder: 'https://s3.example.org' });
  const region = input({ placeholder: 'us-east-1' });
  const [accessKey, secretKey] = [input({}), input({ type: 'password', autocomplete: 'new-password' })];
  const fields = h('div', { class: 'stack' },
    h('div', { class: 'side-by-side' }, field('Endpoint', endpoint, "Empty for Amazon's."), field('Region', region)),
    h('div', { class: 'side-by-side' }, field('Access key', accessKey), field('Secret key', secretKey)));
  const follow = () => (fields.hidden = !/^\s*s3:/i.test(place.value));
  place.addEventListener('input', follow);
  follow();
  return {
    fields,
    value: () => fields.hidden ? null
      : { endpoint: endpoint.value.trim() || null, region: region.value.trim() || null, accessKey: accessKey.value, secretKey: secretKey.value },
  };
}

/** @param {Target} [target] */
export function addTarget(target) {
  const box = dialog(target ? 'Change this target' : 'Add a disk or a bucket');
  const name = input({ value: target?.name ?? '', required: true, maxlength: 64 });
  const place = input({ value: target?.place ?? '', required: true, placeholder: '/media/usb/angel' });
  const quota = input({ type: 'number', min: 0.01, step: 'any', placeholder: target ? 'As it is' : 'The free space, or 1,024 in a bucket' });
  const login = bucketLogin(place, target?.endpoint ?? '');
  const replace = h('input', { type: 'checkbox' });
  box.show(form([
    field('Name', name),
    field('Place', place, target ? "Where its copy is. A bucket's keys stay as they are unless you type new ones." : 'The full path of a new folder on another disk, or s3://BUCKET/PREFIX.'),
    login.fields,
    field('The most it may take, in GiB', quota),
    target?.trouble && h('label', { class: 'choice' }, replace, 'It was wiped or replaced, and the disk is mounted: begin a new copy there.'),
  ], target ? 'Save' : 'Add', async () => {
    const typed = { place: place.value.trim(), login: login.value(), quota: quota.value ? Math.round(Number(quota.value) * GIB) : null };
    if (target) {
      const { login: keys } = typed;
      const isAsBefore = keys && !keys.accessKey && !keys.secretKey && !keys.region && keys.endpoint === target.endpoint;
      await post('targets/set', { ...typed, name: target.owner, newName: name.value, login: isAsBefore ? null : keys, replace: replace.checked });
    } else await post('targets', { ...typed, name: name.value });
    box.close();
  }, { beside: [box.cancel()] }));
}

/** @param {Target} target */
async function remove(target) {
  const loss = await lossOfHost(target.owner);
  const box = dialog('Stop using this target?');
  const copy = select([['keep', 'Leave it, out of reach of any later erasure'], ['wipe', 'Destroy it']], 'keep');
  box.show(form([field('The copy that is there', copy), loss.fields], 'Remove', async () => {
    await loss.prepare();
    const { trouble } = await post('targets/remove', { name: target.owner, wipe: copy.value === 'wipe' });
    box.close();
    toast(`${target.name} is no longer a target. ${trouble ?? ''}`, Boolean(trouble));
  }, { kind: 'danger', beside: [box.cancel()] }));
}

/** @param {Target} target @param {import('./circle.js').Standing} state */
export const targetCard = (target, state) =>
  h('section', { class: 'card stack' },
    h('div', { class: 'heading' }, h('h2', {}, named(target.name)), badge(state)),
    target.trouble && h('p', { class: 'callout' }, sentence(target.trouble)),
    usage('Yours there', target.storedThere, target.quotaThere),
    facts([
      ['Place', named(target.place)],
      ['Endpoint', target.endpoint ?? ''],
      ['Last audit passed', target.lastVerified ? ago(target.lastVerified) : 'None yet'],
      ['Last test restore', target.lastDrill ? ago(target.lastDrill) : 'None yet'],
    ]),
    h('div', { class: 'actions' }, button('Change', () => addTarget(target), 'small'), button('Remove', () => remove(target), 'small')));
