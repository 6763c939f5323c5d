// @ts-check
// Am I safe, and if not, what now?
import { get, post } from './api.js';
import { circle, standing } from './circle.js';
import { h, icon, region } from './dom.js';
import { showMounting } from './drive.js';
import { erasures } from './erasures.js';
import { count, list, size, timeLeft } from './format.js';
import { scratchFacts } from './policy.js';
import { uploading } from './uploads.js';
import { ask, button, named, progress, sentence, toast, usage } from './widgets.js';

/** @typedef {import('./types.js').Status} Status */
/** @typedef {import('./types.js').Backup} Backup */
/** @typedef {{tone: string, title: string, text: string, next?: string | null, link?: [string, string]}} Verdict */

/** Where the page deals with each kind of finding. @type {Record<string, [string, string]>} */
const PLACES = {
  phrase: ['Write the phrase down', '#/welcome'],
  'no-host': ['Pair with a friend', '#/friends'],
  'same-disk': ['See your hosts', '#/friends'],
  'key-shares': ['See your friends', '#/friends'],
  'no-copy': ['See your friends', '#/friends'],
  'unreachable-host': ['See your friends', '#/friends'],
  backup: ['See your backups', '#/backups'],
  empty: ['Add a folder', '#/backups'],
};
/** Their link is the whole step. */
const SELF_EXPLANATORY = ['phrase', 'no-host', 'empty'];

/** The node's headline, which is that of 'angel status' too. @param {Status} status @returns {Verdict} */
function verdict({ headline }) {
  if (headline.level === 'good' && uploading.hasChildNodes()) {
    return { tone: 'busy', title: 'Catching up', text: 'Files are being copied to the drive.' };
  }
  const kind = headline.findings.find((finding) => finding.next)?.kind ?? '';
  return {
    tone: headline.level,
    title: headline.title,
    // A clause may begin with a name or a path, whose case must stay.
    text: headline.text.replace(/^(a|the|your|no|too|some|this|files|changes|parts|hosts|nothing) /, (word) => word[0].toUpperCase() + word.slice(1)),
    next: SELF_EXPLANATORY.includes(kind) ? null : headline.next,
    link: PLACES[kind],
  };
}

async function sync() {
  const { done } = await post('sync');
  toast(done ? 'Every friend has everything.' : 'Not every friend could be brought up to date.');
}

async function check() {
  const { damaged, repaired, lost, lostHistory } = await post('check', { deep: false, acceptLoss: false });
  const gone = [...lost, ...lostHistory];
  if (gone.length) toast(`No friend within reach has all of ${list(gone.slice(0, 5))}. Run "angel check" to see the whole list.`, true);
  else toast(damaged ? `Damaged pieces: ${damaged}. Repaired: ${repaired}.` : 'No damage found in a sample.', damaged > repaired);
}

/** @returns {import('./types.js').View} */
export function overview() {
  const hero = h('section', { class: 'hero' });
  const todo = h('section', { class: 'card' });
  const work = h('section', { class: 'card stack' });
  const picture = h('section', { class: 'card stack' });
  const space = h('section', { class: 'card stack' });
  const scratch = h('section', { class: 'card stack' });
  const erased = erasures(false);

  const drawHero = region(hero, (/** @type {Verdict} */ { tone, title, text, next, link }) => [
    h('span', { class: `sign ${tone}` }, icon(tone === 'good' ? 'check' : tone === 'busy' ? 'sync' : 'warning')),
    h('div', {}, h('h1', { tabindex: -1 }, title), h('p', {}, text), next && h('p', { class: 'quiet' }, sentence(next))),
    link && h('a', { class: 'button primary', href: link[1] }, link[0]),
  ]);
  const drawTodo = region(todo, (/** @type {[string, boolean][]} */ warnings) =>
    warnings.length > 0 && [
      h('h2', {}, 'Worth your attention'),
      h('ul', { class: 'notes' }, warnings.map(([text, isAlert]) => h('li', { class: isAlert ? 'bad' : 'warn' }, sentence(text)))),
      warnings.some(([text]) => text.includes("'angel redate'")) && h('div', { class: 'actions' }, button('The clock is right', redate)),
    ]);
  const drawWork = region(work, (/** @type {[string, number, number][]} */ bars) => bars.map((bar) => progress(...bar)));
  const drawPicture = region(picture, (/** @type {[string, import('./circle.js').Standing[]]} */ [name, all]) => [
    h('h2', {}, 'Your circle'), circle(name, all)]);
  const drawScratch = region(scratch, (/** @type {Status['scratch']} */ folders) =>
    folders.length > 0 && [h('h2', {}, 'Scratch folders, which do not count as safe'), ...folders.map(scratchFacts)]);
  const drawSpace = region(space, (/** @type {Pick<Status, 'files' | 'bytes' | 'stored' | 'free' | 'dead' | 'friends' | 'partlyAtHosts'>} */ status) => [
    h('h2', {}, 'Space'),
    h('p', {}, h('strong', { class: 'figure' }, size(status.bytes)), ` in ${count(status.files, 'file')}`),
    h('p', { class: 'quiet' }, `${status.partlyAtHosts ? 'Kept here, with the rest fetched when it is read' : 'With history, compressed'}: ${size(status.stored)}. This disk has ${size(status.free)} free${status.dead > 2 ** 20 ? `, and ${size(status.dead)} of dead space that Angel reclaims when it needs the room` : ''}.`),
    ...status.friends.map((friend) => h('div', { class: 'pair' },
      h('h3', {}, named(friend.name)),
      usage('Yours there', friend.storedThere, friend.quotaThere),
      !friend.target && usage('Theirs here', friend.storedHere, friend.quotaHere))),
  ]);

  /** @type {Map<string, ReturnType<typeof timeLeft>>} */
  const estimates = new Map();
  /** @param {string} what @param {number} left @param {number} total @param {string} amount @returns {[string, number, number]} */
  function bar(what, left, total, amount) {
    const estimate = estimates.get(what) ?? timeLeft();
    estimates.set(what, estimate);
    return [`${what}: ${amount}${estimate(left)}`, total - left, total];
  }

  /** @param {Status} status */
  async function update(status) {
    /** @type {Backup[]} */
    const backups = await get('backups').catch(() => []);
    const now = verdict(status);
    drawHero(now);
    // The verdict has said these already.
    const said = (/** @type {string} */ text) => (now.next && text.endsWith(now.next) && !text.includes("'angel redate'")) || (now.link && /'angel (friend invite|ui)'/.test(text) && (now.link[1] === '#/welcome') === text.includes("'angel ui'"));
    drawTodo(status.warnings.filter((text) => !said(text)).map((text) => [text, status.alerts.some((alert) => alert.message === text)]));
    drawPicture([status.name, status.friends.map((friend) => standing(friend, status))]);
    drawSpace({ files: status.files, bytes: status.bytes, stored: status.stored, free: status.free, dead: status.dead, friends: status.friends, partlyAtHosts: status.partlyAtHosts });
    drawScratch(status.scratch);
    erased.update(status.erasures);
    const bars = status.friends
      .filter((friend) => friend.toSend > 0 && standing(friend, status).tone === 'busy')
      .map((friend) => bar(`Sending to ${friend.name}`, friend.toSend, status.stored, `${size(friend.toSend)} to go`));
    if (status.toFetch) bars.push(bar('Fetching from friends', status.toFetch, status.toFetch + status.stored, `${size(status.toFetch)} to go`));
    for (const backup of backups.filter((each) => each.running)) {
      const { files } = await get('backups/progress');
      const total = files < backup.files ? backup.files : 0;
      bars.push(bar(`Backing up ${backup.source}`, Math.max(0, total - files), total, `${count(files, 'file')} so far`));
    }
    drawWork(bars);
  }

  const tools = h('div', { class: 'actions' }, button('Sync now', sync), button('Check for damage', check), button('Mount the drive', showMounting));
  return { update, element: h('div', { class: 'view' }, hero, todo, work, uploading, h('div', { class: 'columns' }, picture, space), scratch, erased.element, tools) };
}

function redate() {
  ask('Correct the dates in history?', `Go on only if it really is ${new Date().toLocaleString()}, on the machine that runs Angel too. Changes that are dated later get earlier dates, for good. No file changes.`, 'Correct the dates', async () => {
    await post('redate');
    toast('No change is dated in the future any more.');
  });
}
