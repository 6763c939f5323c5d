// @ts-check
// What can be done with one file or folder, and with its versions.
import { download, post } from './api.js';
import { fill, h } from './dom.js';
import { erase } from './erasures.js';
import { count, size, when } from './format.js';
import { putBack, restoreHere } from './local.js';
import { unmount } from './mounts.js';
import { choosePolicy } from './policy.js';
import { share } from './shares.js';
import { button, dialog, toast } from './widgets.js';

const VERSIONS_AT_A_TIME = 50;

/**
 * Another owner's can only be read, and has no history.
 * @param {string} path @param {import('./types.js').Entry} entry @param {boolean} isMountPoint @param {() => unknown} changed
 */
export function showMountedItem(path, entry, isMountPoint, changed) {
  const box = dialog(entry.name);
  const done = () => {
    box.close();
    return changed();
  };
  box.show(
    h('p', { class: 'quiet' }, entry.folder && `${count(entry.files, 'file')}, `, size(entry.size), `, modified ${when(entry.modified)}. It is another owner's, and read-only.`),
    h('div', { class: 'actions' },
      button(entry.folder ? 'Download as zip' : 'Download', () => download(path, null), 'primary'),
      button('Copy to this machine…', () => restoreHere(path, null)),
      isMountPoint && button('Unmount…', () => unmount(path, done)),
      box.cancel('Close')));
}

/** @param {{path: string, at: string | null}} item @param {import('./types.js').Entry} entry @param {() => unknown} changed */
export async function showItem({ path, at }, entry, changed) {
  /** @type {{time: string, size: number, folder: boolean, deleted: boolean, changedWhileRead: boolean}[]} */
  const history = entry.folder ? [] : await post('history', { path });
  const versions = history.filter((version) => !version.folder);
  const box = dialog(entry.name);
  const done = () => {
    box.close();
    return changed();
  };

  /** @param {string} time */
  async function restore(time) {
    const origin = await post('restore/origin', { path, at: time });
    if (origin.local !== null) {
      box.close();
      putBack(path, time, origin, changed);
      return;
    }
    const restored = await post('files/restore', { path, at: time });
    toast(restored.path === path ? `${entry.name} is back as it was.` : `Restored as ${restored.path}.`);
    await done();
  }

  async function remove() {
    await post('files/delete', { path });
    toast(`${entry.name} is deleted. It stays in history, under "Show deleted".`);
    await done();
  }

  /** @param {(typeof versions)[0]} version @param {number} age */
  function row(version, age) {
    const isCurrent = age === 0 && !version.deleted;
    return h('li', { class: 'heading' },
      h('span', {}, when(version.time, true), h('span', { class: 'quiet' }, ` · ${size(version.size)}${isCurrent ? ' · current' : ''}`),
        version.changedWhileRead && h('strong', {}, ' · changed while it was read: may be inconsistent')),
      h('span', { class: 'actions' },
        !isCurrent && button('Restore', () => restore(version.time), 'small'),
        button('Download', () => download(path, version.time), 'small'),
        versions.length > 1 && button('Erase…', () => erase(path, version.time, done), 'small')));
  }

  const rows = h('ul', { class: 'rows' });
  const more = button('Show older', showMore, 'small');
  function showMore() {
    fill(rows, versions.slice(0, rows.children.length + VERSIONS_AT_A_TIME).map(row));
    more.hidden = rows.children.length === versions.length;
  }
  showMore();
  box.show(
    h('p', { class: 'quiet' }, entry.folder && `${count(entry.files, 'file')}, `, size(entry.size), at ? `, as of ${when(at, true)}` : `, modified ${when(entry.modified)}`),
    h('div', { class: 'actions' },
      at && button(entry.lastSeen ? 'Undelete' : 'Restore this', () => restore(at), 'primary'),
      button(entry.folder ? 'Download as zip' : 'Download', () => download(path, at), at ? '' : 'primary'),
      button('Copy to this machine…', () => restoreHere(path, at)),
      !at && entry.folder && button('Share…', () => share(path, changed).then(box.close)),
      !at && entry.folder && button('How it is kept…', () => choosePolicy(path).then(box.close)),
      !at && button('Delete', remove),
      button('Erase for good…', () => erase(path, null, done), 'wary'),
      box.cancel('Close')),
    versions.length > 0 && [h('h3', {}, 'Versions'), rows, more]);
}
