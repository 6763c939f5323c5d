// @ts-check
// Picking one of the owner's own folders on the drive.
import { post } from './api.js';
import { fill, h, icon } from './dom.js';
import { within } from './places.js';
import { button, field, input, named, reason } from './widgets.js';

export async function folderPicker() {
  const chosen = input({ required: true, placeholder: 'Pick one below, or type its path' });
  const folders = h('div', { class: 'picker', role: 'group', 'aria-label': 'Folders in it' });
  let turns = 0;

  /** @param {string} path */
  async function show(path) {
    const turn = ++turns;
    /** @type {{entries: import('./types.js').Entry[], next: string | null, problem?: string}} */
    const { entries, next, problem } = await post('files/list', { path, deleted: false }).catch((error) => ({ entries: [], problem: reason(error) }));
    if (turn !== turns) return;
    const own = entries.filter((entry) => entry.folder && !entry.mounted);
    const hadFocus = folders.contains(document.activeElement);
    fill(folders,
      path !== '/' && button([icon('up'), 'Up'], () => pick(path.replace(/[^/]*\/*$/, '').replace(/\/$/, ''))),
      own.map((entry) => button([icon('folder'), named(entry.name)], () => pick(within(path, entry.name)))),
      h('p', { class: 'quiet' }, problem ?? (next ? 'There may be more: type the path above.' : own.length ? '' : 'No folders in here.')));
    if (hadFocus) folders.querySelector('button')?.focus();
  }

  /** At the top nothing is chosen: the whole drive takes a typed slash. @param {string} path */
  function pick(path) {
    chosen.value = path;
    return show(path || '/');
  }

  chosen.onchange = () => show(chosen.value || '/');
  await show('/');
  return { fields: [field('Folder on the drive', chosen), folders], value: () => chosen.value };
}
