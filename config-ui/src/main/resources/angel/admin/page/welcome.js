// @ts-check
// The first ten minutes: a name, the phrase, the drive, a folder and a friend.
import { get, post } from './api.js';
import { addBackup } from './backups.js';
import { fill, h, region } from './dom.js';
import { mounting } from './drive.js';
import { list } from './format.js';
import { accept, invite } from './pairing.js';
import { follow, outcome, recovery } from './recovery.js';
import { printSheet, wordList } from './sheet.js';
import { button, field, form, input, reason, sentence } from './widgets.js';

/** @typedef {import('./dom.js').Child} Child */

const STEPS = ['Name', 'Phrase', 'Drive', 'Folder', 'Friend'];

/** @returns {import('./types.js').View} */
export function welcome() {
  const element = h('div', { class: 'card stack' });
  const paired = h('p', { class: 'done' });
  const drawPaired = region(paired, (/** @type {string[]} */ names) => names.length > 0 && `You are paired with ${list(names)}.`);
  /** Kept until the end, so that the sheet can have both the phrase and a friend. @type {string[]} */
  let words = [];
  let owner = '';
  let recovering = false;
  let isStuck = false;
  const print = button('Print the recovery sheet', () => printSheet(words, owner));
  const inviting = button('Invite a friend', invite, 'primary');

  /** @param {number} step @param {string} title @param {...(Child | Child[])} content */
  function show(step, title, ...content) {
    const heading = h('h1', { tabindex: -1 }, title);
    const steps = STEPS.map((name, at) => h('li', { class: at < step && 'past', 'aria-current': at === step && 'step' }, name));
    fill(element, step >= 0 && h('ol', { class: 'steps' }, steps), heading, ...content);
    heading.focus();
  }

  /** @param {...Child} buttons */
  const actions = (...buttons) => h('div', { class: 'actions' }, buttons);
  const finish = (label = 'Finish', kind = 'primary') => h('a', { class: `button ${kind}`, href: '#/overview' }, label);

  /** @param {any} result */
  function recovered(result) {
    [owner, words] = [result.owner, []];
    show(-1, 'Your files are back', outcome(result), actions(finish()));
  }

  /** One that was started before a reload, or in another window. */
  async function awaitRecovery() {
    const soFar = h('div');
    show(-1, 'Recovering your files', soFar);
    recovering = true;
    return follow(soFar).finally(() => (recovering = false));
  }

  async function begin() {
    isStuck = false;
    const last = await get('recover/progress');
    const { result, error } = last.running ? await awaitRecovery() : last;
    if (result) return recovered(result);
    if (error && last.running) throw new Error(error);
    /** @type {import('./types.js').Setup} */
    const setup = await get('setup');
    if (owner !== setup.owner) [owner, words] = [setup.owner, []];
    if (!setup.unused) return setup.phraseUnseen ? phrase() : drive();
    show(-1, 'Welcome to Angel',
      h('p', {}, 'Angel keeps your files safe with your friends, and theirs with you. They cannot read what they hold. If this machine is lost, 24 words and one friend bring everything back.'),
      actions(button('Set up', () => name(setup), 'primary'), button('Recover my files', recover)));
  }

  function recover() {
    show(-1, 'Recover your files', recovery(button('Back', begin), (busy) => (recovering = busy), recovered));
  }

  /** @param {import('./types.js').Setup} setup */
  function name(setup) {
    const typed = input({ value: setup.name, required: true, maxlength: 64 });
    show(0, 'What should friends call this machine?', form([field('Name', typed, 'For example "kitchen laptop".')], 'Next', async () => {
      await post('name', { name: typed.value });
      await (setup.phraseUnseen ? phrase() : shownBefore());
    }, { beside: [button('Back', begin)] }));
  }

  function shownBefore() {
    show(1, 'Do you have your phrase?',
      h('p', {}, 'Its 24 words were shown once, when this machine was set up, and are stored nowhere. Without them no copy of your files can be opened.'),
      h('p', {}, sentence("If you did not write them down, begin again now: stop Angel, delete the home folder that it named when it started, and run 'angel serve'.")),
      actions(button('I have it', drive, 'primary')));
  }

  async function phrase() {
    ({ words } = await post('setup/phrase'));
    show(1, 'Write down your recovery phrase',
      h('p', {}, 'On paper, and keep it away from this machine. With it you get everything back. Without it nobody can, and with it anybody can.'),
      wordList(words),
      actions(button('I have written it down', confirm, 'primary'), button('Print it', () => printSheet(words, owner)), button('Back', begin)));
  }

  function confirm() {
    const third = words.length / 3;
    const asked = [0, 1, 2].map((part) => ({ number: part * third + 1 + Math.floor(Math.random() * third), typed: input({ required: true, autocapitalize: 'none' }) }));
    show(1, 'Check what you wrote', form([
      h('p', {}, 'After this the phrase is stored nowhere, and cannot be shown again.'),
      h('div', { class: 'side-by-side' }, asked.map(({ number, typed }) => field(`Word ${number}`, typed))),
    ], 'Next', async () => {
      await post('setup/confirm', { words: Object.fromEntries(asked.map(({ number, typed }) => [number, typed.value])) });
      await drive();
    }, { beside: [button('Back', phrase)] }));
  }

  async function drive() {
    show(2, 'Mount the drive, if you like',
      h('p', {}, 'Mounted, Angel is a folder like any other. You can also do without: it can back up folders where they are, and this page shows your files.'),
      await mounting().catch((error) => h('p', { class: 'callout' }, sentence(reason(error)))),
      actions(button('Next', folder, 'primary')));
  }

  function folder() {
    show(3, 'Choose a folder to back up',
      h('p', {}, 'Angel copies it now and every hour, and keeps its history. You can add more later.'),
      actions(button('Choose a folder', () => addBackup(friend), 'primary'), button('Skip', friend)));
  }

  function friend() {
    show(4, 'Pair with a friend',
      h('p', {}, 'Your friend installs Angel too. One of you invites, and the other enters the code. A second machine of your own will also do.'),
      actions(inviting, button('Enter a code', accept)),
      paired,
      h('p', {}, "Then print your recovery sheet: to recover, you need a friend's address as well as the phrase."),
      actions(print, finish('Finish', '')));
  }

  const start = () => begin().catch((error) => {
    isStuck = true;
    show(-1, 'Angel cannot be set up just now', h('p', {}, sentence(reason(error))), actions(button('Try again', begin)));
  });

  /** @param {import('./types.js').Status} status */
  function update(status) {
    drawPaired(status.friends.map((each) => each.name));
    inviting.classList.toggle('primary', !print.classList.toggle('primary', status.friends.length > 0));
    // A recovery in another window has made the words on this one worthless.
    if (owner && status.owner !== owner && !recovering) {
      owner = '';
      start();
    }
  }

  start();
  return { element, update, resume: () => isStuck && start(), isOffline: () => recovering };
}
