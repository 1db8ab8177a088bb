/** Moves between clusters, and between lanes. */
import type { Code } from '../../../../src/sim/wasm/code.js';
import type { Context, VliwForm } from '../context.js';
import type { Register } from '../instruction.js';
import { form } from './integer.js';

function exchangeForms(prefix: '' | 'f' | 'p'): VliwForm[] {
  const file = prefix || 'r';
  return [
    form(`${prefix}snd`, `=${file}`, `${prefix}send`, () => undefined, { exchange: 'send' }),
    // The reader has made the source a register of the sending cluster.
    form(`${prefix}rcv`, `${file}=${file}c`, `${prefix}receive`, (x) => x.result(x.source(1)), { exchange: 'receive' }),
  ];
}

/** Reads every source before it writes any destination. */
function shuffle(x: Context, moves: readonly (readonly [to: Register, from: Register])[]): Code {
  const held = moves.map(() => x.site.temporary('i64'));
  const tag = x.site.temporary('i32');
  return [
    tag.set(x.deferred()),
    moves.map(([, from], index) => held[index].set(x.read(from))),
    moves.map(([to], index) => x.write(to, held[index], tag)),
  ];
}

const registersOf = (x: Context): Register[] => x.instruction.operands.map((_, index) => x.register(index));

function pack(x: Context, sources: readonly Register[]): Code {
  return shuffle(
    x,
    sources.map((source, lane) => [{ ...x.register(0), lane }, source]),
  );
}

function unpack(x: Context): Code {
  const source = x.register(x.instruction.operands.length - 1);
  const dests = registersOf(x).slice(0, -1);
  return shuffle(
    x,
    dests.map((dest, lane) => [dest, { ...source, lane }]),
  );
}

function laneForms(prefix: '' | 'f'): VliwForm[] {
  const [file, lane] = prefix ? ['f', 'F'] : ['r', 'R'];
  const traits = { lanes: 'across' } as const;
  const splat = (x: Context): Code => pack(x, new Array(x.laneCount).fill(x.register(1)));
  return [
    form(`${prefix}pack`, `${file}=${lane}*`, 'pack', (x) => pack(x, registersOf(x).slice(1)), traits),
    form(`${prefix}splat`, `${file}=${lane}`, 'pack', splat, traits),
    form(`${prefix}unpack`, `${lane}*=${file}`, 'unpack', unpack, traits),
    form(`${prefix}extract`, `${lane}=${lane}`, 'unpack', (x) => x.result(x.source(1)), traits),
  ];
}

export function transferForms(): VliwForm[] {
  return [...(['', 'f', 'p'] as const).flatMap(exchangeForms), ...(['', 'f'] as const).flatMap(laneForms)];
}
