// @ts-check
// Browsing the drive, now or at an earlier time. A folder is read a page at a time, however large it is.
import { download, get, post } from './api.js';
import { fill, h, icon } from './dom.js';
import { erasures } from './erasures.js';
import { caveat } from './guests.js';
import { showItem, showMountedItem } from './item.js';
import { size, when } from './format.js';
import { currentPlace, folderLink, goTo, within } from './places.js';
import { uploading, uploads } from './uploads.js';
import { button, dialog, empty, field, form, heading, input, named, reason, sentence } from './widgets.js';

/** @typedef {import('./types.js').Entry} Entry */
/** @typedef {import('./places.js').Place} Place */

const MOUNTED_RELOAD_MILLIS = 10_000;

/** @param {Place} place */
function crumbs({ path, at }) {
  const names = path.split('/').filter(Boolean);
  return h('nav', { class: 'crumbs', 'aria-label': 'Folder' }, ['Drive', ...names].map((name, depth) =>
    depth === names.length ? h('strong', {}, named(name)) : folderLink({ path: `/${names.slice(0, depth).join('/')}`, at }, named(name))));
}

/** @param {Place} place @param {() => unknown} done */
function createFolder({ path }, done) {
  const box = dialog('New folder');
  const name = input({ required: true, pattern: '[^\\/]+', title: 'A name without a slash' });
  box.show(form([field('Name', name)], 'Create', async () => {
    await post('files/folder', { path: within(path, name.value) });
    box.close();
    await done();
  }, { beside: [box.cancel()] }));
}

/** A slider over the points in time, whose right end is now. @param {Place} place @param {() => unknown} moved */
function timeline(place, moved) {
  const slider = h('input', { type: 'range', min: 0, max: 0, 'aria-label': 'Point in time' });
  const label = h('output');
  /** @type {string[]} */
  let points = [];
  const describe = (/** @type {string | null} */ at) => fill(label, (slider.ariaValueText = at ? when(at, true) : 'Now'));
  slider.oninput = () => describe(points[slider.valueAsNumber] ?? null);
  slider.onchange = () => {
    Object.assign(place, { at: points[slider.valueAsNumber] ?? null, deleted: false });
    history.replaceState(place, '');
    moved();
  };
  async function load() {
    // The newest point is the present.
    points = (await get('files/points')).slice(0, -1);
    const { at } = place;
    slider.max = String(points.length);
    slider.value = String(at ? points.filter((point) => Date.parse(point) < Date.parse(at)).length : points.length);
    slider.disabled = points.length === 0;
  }
  describe(place.at);
  return { load, element: h('div', { class: 'timeline' }, h('span', { class: 'quiet' }, 'Time'), slider, label) };
}

/**
 * A listing does not mark a mount point whose owner has ended the sharing. If these cannot be had, files are listed all the same.
 * @returns {Promise<Pick<import('./types.js').Sharing, 'shares' | 'mounts'>>}
 */
const sharedFolders = () => get('shares').catch(() => ({ shares: [], mounts: [] }));

/** @param {import('./types.js').Mount | undefined} mount */
const readOnlyNote = (mount) =>
  h('p', { class: 'callout calm' }, 'This folder is ', mount ? ['from ', named(mount.owner)] : "another owner's", ': it is read-only, and has no history. ', mount && sentence(caveat(mount)));

/** @returns {import('./types.js').View} */
export function files() {
  const place = currentPlace();
  const tools = h('div', { class: 'actions' });
  const trail = h('div', { class: 'heading' });
  const listing = h('div');
  const past = h('div');
  const filter = input({ type: 'search', placeholder: 'Filter by name', 'aria-label': 'Filter by name' });
  const time = timeline(place, () => list());
  const sending = uploads(() => place.path, reload);
  const erased = erasures(false);
  let turns = 0;
  let revision = 0;
  let loaded = 0;
  let isPaged = false;
  let isMounted = false;
  let isWritable = false;
  /** @type {Awaited<ReturnType<typeof sharedFolders>>} */
  let shared = { shares: [], mounts: [] };
  let sharedIsRead = Promise.resolve();

  /** The mount that a path of the present is at or in. @param {string} path */
  const mountAround = (path) => shared.mounts.find((mount) => !mount.deleted && `${path}/`.startsWith(`${mount.path}/`));

  /** @param {Entry} entry */
  function row(entry) {
    const item = { path: within(place.path, entry.name), at: entry.lastSeen ?? place.at };
    const isMountPoint = !isMounted && !item.at && (entry.mounted || Boolean(mountAround(item.path)));
    const given = item.at ? [] : shared.shares.filter((share) => share.path === item.path && !share.deleted);
    const mark = isMountPoint ? 'Mounted' : given.some((share) => share.public) ? 'Public' : given.length > 0 && 'Shared';
    const open = () => (isMounted || isMountPoint ? showMountedItem(item.path, entry, isMountPoint, reload) : showItem(item, entry, reload));
    const label = h('span', { class: 'marked' }, named(entry.name), mark && h('span', { class: `badge ${isMountPoint ? 'idle' : 'busy'}` }, mark));
    const more = button(icon('more'), open, 'plain');
    more.ariaLabel = `Actions for ${entry.name}`;
    return h('tr', {},
      h('td', {}, entry.folder ? folderLink(item, icon('folder'), label) : button([icon('file'), named(entry.name)], open, 'link')),
      h('td', { class: 'number' }, size(entry.size)),
      h('td', { class: 'wide' }, when(entry.lastSeen ?? entry.modified)),
      h('td', {}, more));
  }

  function nothing() {
    if (filter.value) return empty('file', 'No name has that in it', 'The filter looks at this folder only.');
    if (place.deleted) return empty('file', 'Nothing was deleted here', 'What you delete stays in history, and shows here.');
    if (isMounted) return empty('folder', 'Nothing is here', 'What its owner shares in this folder shows here.');
    return empty('folder', 'This folder is empty', place.at ? 'It was, at that time.' : 'Drop files here, or choose Upload.');
  }

  /** @param {boolean} listedAsMounted */
  function frame(listedAsMounted) {
    const mount = place.at ? undefined : mountAround(place.path);
    isMounted = !place.at && (listedAsMounted || Boolean(mount));
    isWritable = !place.at && !place.deleted && !isMounted;
    time.element.hidden = isMounted;
    fill(tools, isWritable && [...sending.buttons, button('New folder', () => createFolder(place, reload))], !place.deleted && mount?.state !== 'waiting' && button('Download as zip', () => download(place.path, place.at)));
    fill(trail, crumbs(place), place.at
      ? button('Back to now', () => goTo({ path: place.path }), 'small')
      : !isMounted && button(place.deleted ? 'Show what is here' : 'Show deleted', () => goTo({ path: place.path, deleted: !place.deleted }), 'small'));
    fill(past, place.at && h('p', { class: 'callout' }, `You are looking at the past: ${when(place.at, true)}.`), isMounted && readOnlyNote(mount));
  }

  async function list() {
    const turn = ++turns;
    const page = (/** @type {string | null} */ from) => post('files/list', { ...place, from, contains: filter.value });
    try {
      let [{ entries, next, mounted }] = await Promise.all([page(null), sharedIsRead]);
      if (turn !== turns) return;
      frame(mounted);
      isPaged = false;
      const rows = h('tbody', {}, entries.map(row));
      const more = button('Show more', async () => {
        ({ entries, next } = await page(next));
        isPaged = true;
        rows.append(...entries.map(row));
        more.hidden = next === null;
      });
      more.hidden = next === null;
      const titles = h('tr', {}, h('th', {}, 'Name'), h('th', { class: 'number' }, 'Size'), h('th', { class: 'wide' }, place.deleted ? 'Deleted' : 'Modified'), h('th', {}, h('span', { class: 'unseen' }, 'Actions')));
      fill(listing, entries.length ? [h('table', {}, h('thead', {}, titles), rows), more] : nothing());
    } catch (error) {
      await sharedIsRead;
      if (turn !== turns) return;
      frame(isMounted);
      const isAwaited = isMounted && mountAround(place.path)?.state === 'waiting';
      fill(listing, isAwaited
        ? empty('folder', 'It has not arrived yet', 'Its files show here once they have.')
        : empty('warning', 'This folder cannot be shown', reason(error), button('Go to the top', () => goTo({ at: place.at }))));
    }
  }

  function reload() {
    loaded = Date.now();
    sharedIsRead = sharedFolders().then((fresh) => void (shared = fresh));
    // The listing says why if the node does not answer.
    return Promise.all([list(), time.load().catch(() => {})]);
  }

  filter.oninput = list;
  reload();
  const element = h('div', { class: 'view' }, heading('Files', tools), uploading, past, h('section', { class: 'card stack' }, trail, h('div', { class: 'toolbar' }, filter, time.element), listing), erased.element);
  return {
    element,
    resume: reload,
    drop: sending.drop,
    takesDrops: () => isWritable,
    update(status) {
      erased.update(status.erasures);
      // Not while it would take the list from under someone.
      const isIdle = !isPaged && !document.querySelector('dialog, main :is(a, button, [type=range]):focus');
      // Another owner's changes make no revision here.
      const isDue = isMounted ? Date.now() - loaded > MOUNTED_RELOAD_MILLIS : revision && status.revision !== revision;
      if (isDue && !place.at && isIdle) reload();
      if (isIdle) revision = status.revision;
    },
  };
}
