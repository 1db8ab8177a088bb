/** Seeded chance in translated code, for the stress mode. */
import { RANDOM_STATE } from './state.js';
import { call, routine, type Value } from './wasm/code.js';

/** A linear congruential step; only its high bits are used. */
const NEXT_RANDOM = routine([], 'i32', () => [
  RANDOM_STATE.set(RANDOM_STATE.mul(1664525).add(1013904223)),
  RANDOM_STATE.xor(RANDOM_STATE.shrU(15)).mul(0x2c1b3c6d),
]);

export function seedRandom(view: DataView, seed: number): void {
  view.setUint32(RANDOM_STATE.offset, seed >>> 0, true);
}

export const oneInFour = (): Value => call(NEXT_RANDOM).shrU(30).isZero();
