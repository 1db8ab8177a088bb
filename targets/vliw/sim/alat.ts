/** The table of advanced loads: 32 places, taken in turn. Any write to a register drops the tag that leads here. */
import { type Code, call, i32, repeatWhile, routine, type Value, when, wordAt } from '../../../src/sim/wasm/code.js';
import { ALAT_STATE, type RegisterRecord, TAGS } from './registers.js';

const ENTRIES = 32;
/** One bit an entry. */
const VALID = wordAt(ALAT_STATE);
const NEXT = wordAt(ALAT_STATE + 4);
const column = (index: number) => (entry: Value) => wordAt(ALAT_STATE + 8 + index * 4 * ENTRIES, entry.shl(2));
const [owner, start, end] = [column(0), column(1), column(2)];

const drop = (entry: Value): Code => VALID.set(VALID.and(i32(1).shl(entry).not()));

export function addEntry(record: RegisterRecord, offset: Value, size: number): Code {
  return [
    NEXT.set(NEXT.add(1).and(ENTRIES - 1)),
    VALID.set(VALID.or(i32(1).shl(NEXT))),
    owner(NEXT).set(record.address),
    start(NEXT).set(offset),
    end(NEXT).set(offset.add(size)),
    record.alatEntry.set(NEXT),
    record.tag.set(TAGS.advanced),
  ];
}

/** 0 or 1. */
export function hasEntry({ tag, alatEntry, address }: RegisterRecord): Value {
  return tag.eq(TAGS.advanced).and(owner(alatEntry).eq(address)).and(VALID.shrU(alatEntry));
}

export const removeEntry = (record: RegisterRecord): Code => when(hasEntry(record), drop(record.alatEntry));

const SEARCH = routine(['i32', 'i32'], undefined, (scope, first, past) => {
  const [left, entry] = scope.several('i32', 2);
  return [
    left.set(VALID),
    repeatWhile(left, [
      entry.set(left.trailingZeros()),
      left.set(left.and(left.sub(1))),
      when(
        start(entry)
          .ltU(past)
          .and(first.ltU(end(entry))),
        drop(entry),
      ),
    ]),
  ];
});

export const removeOverlapping = (offset: Value, size: number): Code =>
  when(VALID, call(SEARCH, offset, offset.add(size)));
