// @ts-check
// How to mount the drive on this system.
import { get } from './api.js';
import { h } from './dom.js';
import { copyButton, dialog, facts } from './widgets.js';

export async function mounting() {
  const drive = await get('drive');
  return [
    facts([
      ['Address', [h('code', {}, drive.url), copyButton('Copy address', drive.url, 'small')]],
      ['User', h('code', {}, drive.user)],
      ['Password', [h('code', {}, drive.password), copyButton('Copy password', drive.password, 'small')]],
    ]),
    h('pre', {}, drive.steps),
  ];
}

export async function showMounting() {
  const steps = await mounting();
  const box = dialog('Mount the drive');
  box.show(h('p', {}, 'Mounted, Angel is a folder like any other: whatever you save there is kept safe.'), steps, h('div', { class: 'actions' }, box.cancel('Close')));
}
