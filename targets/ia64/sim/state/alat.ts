/**
 * The advanced load address table: 32 entries, fully associative, named by physical register. A new entry takes a
 * free place, or else the places are taken in turn. A hash of addresses lets most stores skip the search.
 */
import { type Code, call, i32, repeatWhile, routine, type Value, when, wordAt } from '../../../../src/sim/wasm/code.js';
import { ALAT_STATE, type RegisterRecord, recordAt } from './layout.js';

const ENTRIES = 32;
/** One bit an entry. */
export const ALAT_VALID = wordAt(ALAT_STATE);
const NEXT_VICTIM = wordAt(ALAT_STATE + 4);
const column = (index: number) => (entry: Value) => wordAt(ALAT_STATE + 8 + index * 4 * ENTRIES, entry.shl(2));
const [owner, start, end] = [column(0), column(1), column(2)];

const BUCKETS = 1024;
const LARGEST_ACCESS = 16;
/** The entries that a store beginning in a 16-byte line may overlap, and perhaps others. */
const bucket = (offset: Value) => wordAt(ALAT_STATE + 8 + 3 * 4 * ENTRIES, offset.shrU(2).and(4 * (BUCKETS - 1)));

const bit = (entry: Value): Value => i32(1).shl(entry);

/** 0 or 1. */
export function hasEntry({ alatEntry, address }: RegisterRecord): Value {
  return owner(alatEntry).eq(address).and(ALAT_VALID.shrU(alatEntry));
}

const REMOVE = routine(['i32'], undefined, (_, address) => {
  const record = recordAt(address);
  return when(hasEntry(record), ALAT_VALID.set(ALAT_VALID.xor(bit(record.alatEntry))));
});

const ADD = routine(['i32', 'i32', 'i32'], undefined, (scope, address, offset, size) => {
  const entry = scope.local('i32');
  const lines = [offset.sub(LARGEST_ACCESS - 1), offset, offset.add(size).sub(1)].map(bucket);
  return [
    call(REMOVE, address),
    entry.set(ALAT_VALID.not().trailingZeros()),
    when(entry.eq(ENTRIES), [entry.set(NEXT_VICTIM), NEXT_VICTIM.set(entry.add(1).and(ENTRIES - 1))]),
    ALAT_VALID.set(ALAT_VALID.or(bit(entry))),
    owner(entry).set(address),
    start(entry).set(offset),
    end(entry).set(offset.add(size)),
    recordAt(address).alatEntry.set(entry),
    lines.map((line) => line.set(line.or(bit(entry)))),
  ];
});

const SEARCH = routine(['i32', 'i32'], undefined, (scope, offset, size) => {
  const [candidates, entry] = scope.several('i32', 2);
  const overlaps = start(entry)
    .ltU(offset.add(size))
    .and(offset.ltU(end(entry)));
  return [
    candidates.set(bucket(offset).and(ALAT_VALID)),
    bucket(offset).set(candidates),
    repeatWhile(candidates, [
      entry.set(candidates.trailingZeros()),
      candidates.set(candidates.xor(bit(entry))),
      when(overlaps, ALAT_VALID.set(ALAT_VALID.xor(bit(entry)))),
    ]),
  ];
});

export const removeEntry = (record: RegisterRecord): Code => call(REMOVE, record.address);
export const addEntry = (record: RegisterRecord, offset: Value, size: number): Code =>
  call(ADD, record.address, offset, size);
export const removeOverlapping = (offset: Value, size: number): Code =>
  when(bucket(offset), call(SEARCH, offset, size));
