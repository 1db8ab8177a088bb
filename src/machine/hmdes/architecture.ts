/** The registers and features that a description implies, with defaults for what it leaves unsaid. */
import { errorAt, LIMITS, type Place } from '../format.js';
import { FEATURES, type Feature, type Machine, type RegisterFile } from '../machine.js';
import type { Description } from './description.js';

const DEFAULT_COUNT = 64;

function hasAny({ opcodes }: Description, ...names: string[]): boolean {
  return names.some((name) => opcodes.has(name));
}

/** The first of the named files that has any registers. */
function describedFile(
  { registerFiles }: Description,
  ...names: string[]
): (RegisterFile & { place: Place }) | undefined {
  const file = names.map((name) => registerFiles.get(name)).find((one) => one !== undefined && one.count > 0);
  if (file && file.count > LIMITS.registers) {
    throw errorAt(file.place, `this file has ${file.count} registers; it may have ${LIMITS.registers} at most`);
  }
  return file;
}

export interface Architecture extends Pick<Machine, 'registers' | 'features'> {
  /** Where the registers are described, if they are. */
  readonly place?: Place;
}

export function architectureOf(description: Description): Architecture {
  const [int, float, predicate] = [['i'], ['f2', 'f'], ['p']].map((names) => describedFile(description, ...names));
  const predication = hasAny(description, 'Lop_PRED_EQ', 'Lop_CMP');
  const rotation = predication && [int, float, predicate].some((file) => file?.rotating);
  const has: Partial<Record<Feature, boolean>> = {
    predication,
    rotation,
    speculation: description.opcodes.get('Lop_LD_I')?.some(({ silent }) => silent),
    'post-increment': hasAny(description, 'Lop_LD_POST_I') && hasAny(description, 'Lop_ST_POST_I'),
    'fused-multiply-add': hasAny(description, 'Lop_MUL_ADD_F2', 'Lop_MUL_ADD_F'),
  };
  const sized = (file: RegisterFile | undefined, bits: number): RegisterFile => ({
    count: file?.count ?? DEFAULT_COUNT,
    bits,
    rotating: rotation && file ? file.rotating : 0,
  });
  return {
    features: new Set(FEATURES.filter((feature) => has[feature])),
    registers: {
      int: sized(int, int?.bits || (hasAny(description, 'Lop_LD_Q') ? 64 : 32)),
      // Wider registers, such as the 80-bit ones, hold a double all the same.
      float: sized(float, float?.bits === 32 ? 32 : 64),
      predicate: sized(predicate, 1),
    },
    place: (int ?? float ?? predicate)?.place,
  };
}
