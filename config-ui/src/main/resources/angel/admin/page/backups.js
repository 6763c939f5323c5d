// @ts-check
// The folders that are backed up, and picking another.
import { get, post } from './api.js';
import { fill, h, icon, region } from './dom.js';
import { DAY, ago, count, span } from './format.js';
import { leftOut, restoreHere } from './local.js';
import { ask, button, dialog, empty, facts, field, form, heading, input, named, progress, reason, refresh, select, sentence, toast } from './widgets.js';
import { folderLink } from './places.js';

/** @typedef {import('./types.js').Backup} Backup */

/** @param {string} to */
async function run(to, acceptMissing = false) {
  setTimeout(refresh, 300);
  const [ran] = await post('backups/run', { only: { to }, acceptMissing });
  const summary = `Backed up ${count(ran.files, 'file')}, ${ran.copied} of them new or changed.`;
  if (ran.error || !ran.skipped) return toast(ran.error ?? summary, Boolean(ran.error));
  const box = dialog('Not everything was backed up');
  return box.show(h('p', {}, summary), leftOut(ran), h('div', { class: 'actions' }, box.cancel('Close')));
}

/** @param {Backup} backup */
const giveUpMissing = (backup) =>
  ask(`Are the missing files of ${backup.source} gone for good?`, `They are then deleted from ${backup.to} on the drive too, and stay only as long as history keeps deleted files. If you want them back, copy them to this machine first.`,
    'They are gone', () => run(backup.to, true));

/** Backs up first, so that the restore overwrites no unsaved edit. @param {Backup} backup */
async function restoreMerged(backup) {
  const [ran] = await post('backups/run', { only: { to: backup.to }, acceptMissing: false });
  if (ran.error) return toast(ran.error, true);
  await post('restore/put-back', { path: backup.to, at: null });
  return run(backup.to);
}

/** @param {number} every @param {string[]} excludes */
function schedule(every = 3600, excludes = []) {
  const choices = [...new Set([900, 3600, 6 * 3600, DAY, every])].sort((one, other) => one - other);
  const interval = select(choices.map((seconds) => [seconds, span(seconds)]), every);
  const patterns = h('textarea', { rows: 2, spellcheck: 'false' }, excludes.join('\n'));
  return {
    fields: [field('Every', interval), field('Leave out (optional)', patterns, 'One pattern a line, such as *.tmp or cache/')],
    value: () => ({ everySeconds: Number(interval.value), excludes: patterns.value.split('\n').filter((line) => line.trim()) }),
  };
}

/** @param {() => void} done */
export async function addBackup(done) {
  const box = dialog('Back up a folder');
  const source = input({ required: true });
  const to = input({ required: true });
  const folders = h('div', { class: 'picker', role: 'group', 'aria-label': 'Folders in it' });
  const plan = schedule();
  const merge = h('input', { type: 'checkbox' });
  const merging = h('label', { hidden: true }, merge, ' Back up into it all the same');
  let suggested = '';

  /** @param {string | null} path */
  async function open(path) {
    const typed = source.value;
    /** @type {{here: {name: string, path: string}, parent: string | null, folders: {name: string, path: string}[], more: boolean}} */
    const found = await post('local-folders', { path });
    // Something else has been typed meanwhile.
    if (source.value !== typed) return;
    const hadFocus = folders.contains(document.activeElement);
    source.value = found.here.path;
    if (to.value === suggested) to.value = suggested = `/${found.here.name.replace(/[/\\:]/g, '') || 'Computer'}`;
    fill(folders,
      found.parent !== null && button([icon('up'), 'Up'], () => open(found.parent)),
      found.folders.map((folder) => button([icon('folder'), named(folder.name)], () => open(folder.path))),
      h('p', { class: 'quiet' }, found.more ? 'There are more: type the path above.' : found.folders.length ? '' : 'No folders in here.'));
    if (hadFocus) folders.querySelector('button')?.focus();
  }

  /** @param {string | null} path */
  const tryToOpen = (path) => open(path).catch((error) => fill(folders, h('p', { class: 'quiet' }, reason(error))));
  source.onchange = () => source.value && tryToOpen(source.value);
  await tryToOpen(null);
  box.show(form([field('Folder on this machine', source), folders, field('Its place on the drive', to), merging, h('details', {}, h('summary', {}, 'How often, and what to leave out'), h('div', { class: 'stack' }, plan.fields))],
    'Back it up', async () => {
      await open(source.value);
      /** @type {Backup[]} */
      const existing = await post('backups/of-folder', { source: source.value });
      if (existing.length) {
        box.close();
        edit(existing.find((backup) => backup.to === to.value) ?? existing[0], 'This folder is backed up already', done);
        return;
      }
      const added = await post('backups', { ...plan.value(), source: source.value, to: to.value, merge: merge.checked }).catch((error) => {
        merging.hidden &&= !reason(error).includes('--merge');
        throw error;
      });
      box.close();
      done();
      run(added.to).catch((error) => toast(reason(error), true));
    }, { beside: [box.cancel()] }));
}

/** @param {Backup} backup @param {() => void} saved */
function edit(backup, title = 'Change this backup', saved = refresh) {
  const box = dialog(title);
  const plan = schedule(backup.everySeconds, backup.excludes);
  box.show(form([h('p', {}, named(backup.source), ' is backed up to ', named(backup.to), '.'), plan.fields], 'Save', async () => {
    const { everySeconds, excludes } = plan.value();
    const noLongerExclude = backup.excludes.filter((glob) => !excludes.includes(glob));
    await post('backups/set', { only: { to: backup.to }, everySeconds, exclude: excludes, noLongerExclude });
    box.close();
    saved();
  }, { beside: [box.cancel()] }));
}

/** @param {Backup} backup */
function remove(backup) {
  const box = dialog('Stop backing this folder up?');
  box.show(form([h('p', {}, 'Its copy and history stay on the drive, in ', h('strong', {}, named(backup.to)), '.')], 'Stop', async () => {
    await post('backups/remove', { to: backup.to });
    box.close();
  }, { beside: [box.cancel()] }));
}

/** @param {{backup: Backup, last: string, next: string, soFar: number, trouble?: string}} shown */
function card({ backup, last, next, soFar, trouble }) {
  const [tone, state] = backup.running ? ['busy', 'Running'] : backup.failed ? ['bad', 'Failed'] : backup.gap?.kind === 'not-restored' ? ['warn', 'Newer files wait'] : backup.skipped ? ['warn', `Skipped ${backup.skipped}`] : backup.lastRun ? ['good', 'Backed up'] : ['idle', 'Not run yet'];
  return h('section', { class: 'card stack' },
    h('div', { class: 'heading' }, h('h2', {}, named(backup.source)), h('span', { class: `badge ${tone}` }, state)),
    backup.gap?.kind === 'not-restored'
      ? h('p', { class: 'callout' }, `This folder lacks ${count(backup.gap.files, 'file')} or newer versions that the machine before had stored. `, button('Put them into this folder', () => restoreMerged(backup), 'small primary'))
      : trouble && h('p', { class: 'callout' }, sentence(trouble)),
    backup.running && progress(`${count(soFar, 'file')} so far`, soFar, soFar < backup.files ? backup.files : 0),
    facts([
      ['On the drive', folderLink({ path: backup.to }, named(backup.to))],
      ['Last run', last && `${last}${backup.failed ? '' : `, ${count(backup.files, 'file')}`}`],
      ['Next run', `${next}, then every ${span(backup.everySeconds).replace(/^1 /, '')}`],
      ['Leaves out', backup.excludes.join(', ')],
    ]),
    h('div', { class: 'actions' },
      button(backup.skipped ? 'Try again, and show what is left out' : 'Back up now', () => run(backup.to), 'small'),
      button('Copy back to this machine…', () => restoreHere(backup.to, null, backup.source), 'small'),
      [trouble, ...backup.skippedFiles.map((file) => file.reason)].some((text) => text?.includes('--accept-missing')) &&
        button('They are gone for good…', () => giveUpMissing(backup), 'small'),
      button('Change', () => edit(backup), 'small'),
      button('Stop', () => remove(backup), 'small')));
}

/** @returns {import('./types.js').View} */
export function backups() {
  const cards = h('div', { class: 'view' });
  const draw = region(cards, (/** @type {Parameters<typeof card>[0][]} */ all) =>
    all.length ? all.map(card) : empty('sync', 'No folder is backed up yet', 'Angel can copy folders of this machine into the drive on a schedule, with their history.'));
  return {
    element: h('div', { class: 'view' }, heading('Backups', button('Add a folder', () => addBackup(refresh), 'primary')), cards),
    async update() {
      /** @type {Backup[]} */
      const all = await get('backups');
      const soFar = all.some((backup) => backup.running) ? (await get('backups/progress')).files : 0;
      draw(all.map((backup) => ({
        backup,
        soFar,
        last: backup.lastRun ? ago(backup.lastRun) : '',
        next: ago(backup.nextRun),
        trouble: backup.gap?.kind === 'never-run' ? undefined : backup.gap?.message,
      })));
    },
  };
}
