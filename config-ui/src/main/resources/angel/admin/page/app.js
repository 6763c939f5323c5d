// @ts-check
// The frame: signing in, finding the view for an address, and keeping it up to date.
import { activity } from './activity.js';
import { Refused, forgetSession, get, hasSession, signIn } from './api.js';
import { backups } from './backups.js';
import { byId, fill, h, icon } from './dom.js';
import { files } from './files.js';
import { when } from './format.js';
import { friends } from './friends.js';
import { overview } from './overview.js';
import { settings } from './settings.js';
import { sharing } from './sharing.js';
import { welcome } from './welcome.js';
import { field, form, input, reason, sentence } from './widgets.js';

const POLL_MILLIS = 2000;

/** @type {Record<string, [string, import('./dom.js').Icon, () => import('./types.js').View]>} */
const VIEWS = {
  overview: ['Overview', 'overview', overview],
  files: ['Files', 'folder', files],
  friends: ['Friends', 'friends', friends],
  sharing: ['Sharing', 'share', sharing],
  backups: ['Backups', 'sync', backups],
  activity: ['Activity', 'activity', activity],
  settings: ['Settings', 'settings', settings],
};

const app = byId('app');
const outage = h('div', { class: 'outage', role: 'alert' });
const machine = h('span', { class: 'quiet' });
const brand = () => h('div', { class: 'brand' }, h('img', { src: '/icon.svg', alt: '', width: 32, height: 32 }), h('strong', {}, 'Angel'));

/** @type {import('./types.js').View | null} */
let view = null;
/** @type {import('./types.js').Status | null} */
let status = null;
let heard = '';
let polls = 0;
let waiting = 0;

/** @param {HTMLElement} content */
const alone = (content) => fill(app, h('main', { class: 'alone' }, brand(), outage, content));

function showSignIn(problem = '') {
  view = status = null;
  fill(outage);
  const link = input({ required: true });
  alone(h('div', { class: 'card stack' },
    h('h1', {}, 'Sign in'),
    h('p', {}, sentence(problem || "Run 'angel ui' on this machine. It opens this page, signed in.")),
    form([field('Or paste the link that it prints', link)], 'Sign in', async () => {
      await signIn(link.value.replace(/.*code=/, '').trim());
      await start();
    })));
}

function show() {
  const path = location.hash.replace(/^#\/?/, '');
  const name = Object.hasOwn(VIEWS, path) ? path : 'overview';
  if (path === 'welcome') {
    view = welcome();
    document.title = 'Welcome · Angel';
    alone(view.element);
  } else {
    view = VIEWS[name][2]();
    document.title = `${VIEWS[name][0]} · Angel`;
    const links = Object.entries(VIEWS).map(([key, [title, picture]]) =>
      h('a', { href: `#/${key}`, 'aria-current': key === name && 'page' }, icon(picture), h('span', {}, title)));
    fill(app, h('div', { class: 'frame' },
      h('nav', { 'aria-label': 'Sections' }, brand(), links, machine),
      h('main', {}, outage, view.element)));
  }
  if (status) view.update?.(status);
  document.querySelectorAll('.toast.of-the-view').forEach((note) => note.remove());
  view.element.querySelector('h1')?.focus({ preventScroll: true });
}

async function poll() {
  const turn = ++polls;
  waiting++;
  try {
    /** @type {import('./types.js').Status} */
    const fresh = await get('status');
    if (turn !== polls) return;
    status = fresh;
    heard = new Date().toISOString();
    fill(outage);
    fill(machine, fresh.name);
    if (app.classList.contains('stale')) view?.resume?.();
    app.classList.remove('stale');
    await view?.update?.(fresh);
  } catch (error) {
    if (!(error instanceof Refused)) throw error;
    if (error.status === 401) {
      forgetSession();
      showSignIn();
    } else if (turn === polls && !app.classList.contains('stale')) {
      app.classList.add('stale');
      fill(outage, h('strong', {}, error.status ? error.message : 'Angel does not answer, so nothing is being backed up.'), ' ',
        sentence(error.status ? '' : "Start it with 'angel serve'. "), heard && `What you see is from ${when(heard)}.`);
    }
  } finally {
    waiting--;
  }
}

async function start() {
  const code = /^#code=(\w+)/.exec(location.hash)?.[1];
  let problem = '';
  if (code) {
    history.replaceState(null, '', '/');
    await signIn(code).catch((error) => (problem = reason(error)));
  }
  if (!hasSession()) return showSignIn(problem);
  await poll();
  if (!hasSession()) return;
  const isNew = status ? !location.hash && (await get('setup')).unused : (await get('recover/progress').catch(() => ({}))).running;
  if (isNew) history.replaceState(null, '', '#/welcome');
  show();
}

// Anywhere on the page, since a file that misses would be opened by the browser in its place.
addEventListener('dragover', (event) => {
  if (!event.dataTransfer?.types.includes('Files')) return;
  event.preventDefault();
  event.dataTransfer.dropEffect = app.classList.toggle('dropping', Boolean(view?.takesDrops?.())) ? 'copy' : 'none';
});
addEventListener('dragleave', () => app.classList.remove('dropping'));
addEventListener('drop', (event) => {
  app.classList.remove('dropping');
  if (!event.dataTransfer?.types.includes('Files')) return;
  event.preventDefault();
  if (view?.takesDrops?.()) view.drop?.(event.dataTransfer);
});
addEventListener('popstate', () => (view && !location.hash.startsWith('#code=') ? show() : start()));
addEventListener('refresh', () => view && !view.isOffline?.() && poll());
document.addEventListener('visibilitychange', () => dispatchEvent(new Event('refresh')));
setInterval(() => !document.hidden && !waiting && dispatchEvent(new Event('refresh')), POLL_MILLIS);
start();
