// @ts-check
// The picture of this node among its friends, and the words for each friend's state.
import { h, iconPath, svg } from './dom.js';

/** @typedef {import('./types.js').Friend} Friend */
/** @typedef {import('./types.js').Status} Status */
/** @typedef {{name: string, tone: 'good' | 'busy' | 'idle' | 'bad', text: string, connected: boolean}} Standing */

const MOST_DRAWN = 8;

/** @type {Record<Standing['tone'], import('./dom.js').Icon>} */
const SIGNS = { good: 'check', busy: 'sync', idle: 'away', bad: 'warning' };

/** @param {Friend} friend @param {Status} status @returns {Standing} */
export function standing(friend, status) {
  const connected = friend.reachable || friend.via !== null;
  /** @param {Standing['tone']} tone @param {string} text */
  const is = (tone, text) => ({ name: friend.name, tone, text, connected });
  if (status.alerts.some((alert) => alert.kind === 'audit' && alert.subject === friend.owner)) return is('bad', 'Failed an audit');
  if (friend.quotaThere === 0) return is('idle', 'Keeps nothing for you');
  if (friend.sameDiskAs) return is('warn', 'Same disk');
  if (friend.complete && friend.verified) return is('good', `${status.spread ? 'Has its part' : 'Has everything'}${connected ? '' : ', away'}`);
  if (!connected) return is('idle', 'Away');
  if (status.state !== 'catching-up') return is('bad', 'Behind');
  return is('busy', status.toFetch ? 'Sending yours back' : friend.complete ? 'Being audited' : 'Catching up');
}

/** @param {Standing} state */
export const badge = (state) => h('span', { class: `badge ${state.tone}` }, state.text);

/** @param {string} name */
const short = (name) => ([...name].length > 18 ? `${[...name].slice(0, 17).join('')}…` : name);

/** @param {string} self @param {Standing[]} all */
export function circle(self, all) {
  const drawn = all.slice(0, MOST_DRAWN);
  const places = (drawn.length ? drawn : [null]).map((friend, at, each) => {
    // One or two friends stand beside this node, and more around it.
    const angle = (each.length > 2 ? -Math.PI / 2 + (each.length % 2 ? 0 : Math.PI / each.length) : 0) + (2 * Math.PI * at) / each.length;
    return { friend, x: (each.length > 1 ? 150 : 170) * Math.cos(angle), y: 112 * Math.sin(angle) };
  });
  /** @param {number} x @param {number} y @param {string} name @param {string} text */
  const caption = (x, y, name, text) => {
    const top = y < -20 ? y - 46 : y + 42;
    return [svg('text', { x, y: top, class: 'name' }, short(name)), svg('text', { x, y: top + 16 }, text)];
  };
  const top = Math.min(-56, ...places.map(({ y }) => (y < -20 ? y - 64 : 0)));
  const bottom = Math.max(76, ...places.map(({ y }) => y + 68));
  const [left, right] = [Math.min, Math.max].map((most, side) => most(0, ...places.map(({ x }) => x)) + (side ? 90 : -90));
  const label = all.map((friend) => `${friend.name}: ${friend.text}`).join('. ') || 'No friends yet';
  return svg('svg', { class: 'circle', role: 'img', 'aria-label': label, viewBox: `${left} ${top} ${right - left} ${bottom - top}` },
    places.map(({ friend, x, y }) =>
      svg('g', { class: `${friend?.tone ?? 'idle'} ${friend?.connected ? '' : 'apart'}` },
        svg('line', { x1: 0, y1: 0, x2: x, y2: y }),
        svg('circle', { cx: x, cy: y, r: 22 }),
        svg('path', { d: iconPath(friend ? SIGNS[friend.tone] : 'friends'), transform: `translate(${x - 12} ${y - 12})` }),
        caption(x, y, friend?.name ?? 'A friend', friend?.text ?? 'Not paired yet'))),
    svg('image', { href: '/icon.svg', x: -26, y: -26, width: 52, height: 52 }),
    caption(0, 4, self, all.length > MOST_DRAWN ? `${all.length - MOST_DRAWN} more friends` : 'This machine'));
}
