// @ts-check
// Uploading files and folders, chosen or dropped.
import { upload } from './api.js';
import { fill, h } from './dom.js';
import { count, size, timeLeft } from './format.js';
import { within } from './places.js';
import { button, progress, reason, toast } from './widgets.js';

/** A file, and its path below the folder that it goes into. @typedef {[string, File]} Chosen */

const AT_ONCE = 4;

/** @param {FileSystemEntry} entry @returns {Promise<Chosen[]>} */
async function dropped(entry) {
  if (entry.isFile) {
    return [[entry.fullPath.slice(1), await new Promise((resolve, reject) => /** @type {FileSystemFileEntry} */ (entry).file(resolve, reject))]];
  }
  const reader = /** @type {FileSystemDirectoryEntry} */ (entry).createReader();
  const found = [];
  // A reader gives a folder's entries a hundred at a time.
  for (;;) {
    /** @type {FileSystemEntry[]} */
    const some = await new Promise((resolve, reject) => reader.readEntries(resolve, reject));
    if (some.length === 0) return found.flat();
    found.push(...(await Promise.all(some.map(dropped))));
  }
}

/** @param {Event} event */
const warnOfLeaving = (event) => event.preventDefault();

/** One for the page, so that an upload still shows in another folder and in the overview. */
export const uploading = h('section', { class: 'card stack' });

/** @param {string} folder @param {Chosen[]} chosen */
async function send(folder, chosen) {
  const total = chosen.reduce((sum, [, file]) => sum + file.size, 0);
  const queue = chosen.values();
  const estimate = timeLeft();
  const bar = h('div');
  const guard = warnOfLeaving.bind(null);
  /** @type {string[]} */
  const failures = [];
  let sent = 0;
  const draw = () => fill(bar, progress(`Uploading ${count(chosen.length, 'file')}: ${size(sent)} of ${size(total)}${estimate(total - sent)}`, sent, total));
  const timer = setInterval(draw, 500);
  draw();
  uploading.append(bar);
  addEventListener('beforeunload', guard);
  await Promise.all(Array.from({ length: AT_ONCE }, async () => {
    for (const [name, file] of queue) {
      let counted = 0;
      await upload(within(folder, name), file, (bytes) => {
        sent += bytes - counted;
        counted = bytes;
      }).catch((error) => failures.push(`${name}: ${reason(error)}`));
    }
  }));
  removeEventListener('beforeunload', guard);
  clearInterval(timer);
  bar.remove();
  if (failures.length) toast(`${count(failures.length, 'file')} of ${chosen.length} could not be uploaded. ${failures[0]}`, true);
  else toast(`Uploaded ${count(chosen.length, 'file')}. What had the same name is kept as an earlier version.`);
}

/** @param {() => string} folder @param {() => unknown} done */
export function uploads(folder, done) {
  /** @param {string} label @param {boolean} wholeFolder @param {string} kind */
  function chooser(label, wholeFolder, kind) {
    const picker = h('input', { type: 'file', multiple: true, webkitdirectory: wholeFolder, hidden: true });
    picker.onchange = async () => {
      /** @type {Chosen[]} */
      const chosen = [...(picker.files ?? [])].map((file) => [file.webkitRelativePath || file.name, file]);
      picker.value = '';
      await send(folder(), chosen);
      done();
    };
    return [button(label, () => picker.click(), kind), picker];
  }

  return {
    buttons: [...chooser('Upload', false, 'primary'), ...chooser('Upload a folder', true, '')],
    /** @param {DataTransfer} data */
    drop(data) {
      const into = folder();
      const entries = [...data.items].flatMap((item) => item.webkitGetAsEntry() ?? []);
      Promise.all(entries.map(dropped))
        .then((chosen) => send(into, chosen.flat()))
        .then(done, (error) => toast(`That could not be read: ${reason(error)}`, true));
    },
  };
}
