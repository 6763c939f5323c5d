// @ts-check
// What the admin API answers, as far as the page reads it.

/**
 * @typedef {{name: string, owner: string, addresses: string[], reachable: boolean, via: string | null, revision: number,
 *   complete: boolean, verified: boolean, lastVerified: string | null, lastDrill: string | null, storedThere: number,
 *   storedHere: number, quotaThere: number, quotaHere: number, uploadLimit: number, downloadLimit: number, hold: number,
 *   holdThere: number, holdHere: number, transferred: number, toSend: number, canCallYou: boolean | null,
 *   target: boolean, sameDiskAs: string | null}} Friend
 * @typedef {Friend & {place: string, endpoint: string | null, trouble: string | null}} Target
 * @typedef {{path: string, keptSeconds: number, until: string, refreshed: boolean, rings: number, needed: number,
 *   expectedSeconds: number}} Scratch
 * @typedef {{path: string, from: string, deleted: boolean, copies: string | null, code: string | null,
 *   scratch: Scratch | null}} Policy
 * @typedef {{id: string, time: string, final: boolean, waitingFor: string[], removed: string[], signedBy: string[],
 *   finalAt: string | null}} Erasure
 * @typedef {{kind: string, subject: string, message: string}} Alert
 * @typedef {{name: string, owner: string, state: 'safe' | 'catching-up' | 'at-risk' | 'alone', revision: number,
 *   files: number, bytes: number, friends: Friend[], erasures: Erasure[], warnings: string[], alerts: Alert[],
 *   readOnly: boolean, stored: number, free: number, dead: number, toFetch: number, hostsCanLose: number | null, spread: boolean,
 *   partlyAtHosts: boolean, scratch: Scratch[],
 *   reach: {state: 'outside' | 'nearby' | 'blocked' | 'unknown', addresses: string[]},
 *   headline: {level: 'good' | 'busy' | 'warn' | 'bad', title: string, text: string, next: string | null,
 *     findings: {kind: string, next: string | null}[]}}} Status
 * @typedef {{name: string, folder: boolean, size: number, files: number, modified: string, lastSeen: string | null,
 *   mounted: boolean}} Entry
 * @typedef {{path: string, with: string | null, public: boolean, copies: number | null, link: string, files: number,
 *   bytes: number, deleted: boolean, delivered: boolean | null, mirrors: number, trouble: string | null}} Share
 * @typedef {{id: string, name: string, owner: string, public: boolean, link: string | null, deleted: boolean, pinned: boolean,
 *   state: 'waiting' | 'fetching' | 'current' | 'withdrawn', files: number, bytes: number, copies: number | null,
 *   holders: number, leftFiles: number, reclaimed: number, lastHeard: string | null, trouble: string | null}} Guest
 * @typedef {Guest & {path: string}} Mount
 * @typedef {Guest & {link: string}} Mirror
 * @typedef {{shares: Share[], mounts: Mount[], mirrors: Mirror[], stored: number, reclaimed: number,
 *   promisedFiles: number}} Sharing
 * @typedef {{source: string, to: string, everySeconds: number, excludes: string[], running: boolean, nextRun: string,
 *   lastRun: string | null, lastSuccess: string | null, failed: boolean, files: number, skipped: number,
 *   gap: {kind: string, files: number, message: string} | null, skippedFiles: {path: string, reason: string}[]}} Backup
 * @typedef {{name: string, owner: string, phraseUnseen: boolean, unused: boolean}} Setup
 * @typedef {{element: HTMLElement, update?: (status: Status) => unknown, isOffline?: () => boolean,
 *   resume?: () => unknown, drop?: (data: DataTransfer) => unknown, takesDrops?: () => boolean}} View
 */
export {};
