// @ts-check
// How to mount the drive on this system.
import { get } from './api.js';
import { h } from './dom.js';
import { copyButton, dialog, facts } from './widgets.js';

export async function mounting() {
  const drive = await get('drive');
  const address = drive.link ?? drive.url;
  const steps = h('pre', {}, drive.steps);
  return [
    drive.link && h('p', {}, 'In your file manager, choose "Other Locations" or "Connect to Server", and enter this:'),
    facts([
      ['Address', [h('code', {}, address), copyButton('Copy address', address, 'small')]],
      ['User', h('code', {}, drive.user)],
      ['Password', [h('code', {}, drive.password), copyButton('Copy password', drive.password, 'small')]],
    ]),
    drive.link ? h('details', {}, h('summary', {}, 'KDE, and other ways'), steps) : steps,
  ];
}

export async function showMounting() {
  const steps = await mounting();
  const box = dialog('Mount the drive');
  box.show(h('p', {}, 'Mounted, Angel is a folder like any other: whatever you save there is kept safe.'), steps, h('div', { class: 'actions' }, box.cancel('Close')));
}
