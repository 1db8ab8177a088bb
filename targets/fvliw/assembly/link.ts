/** Links objects at the start of RAM, in a simulator's workspace. */
import { Image, STACK_BYTES } from '../../../src/sim/assembly/linker.js';
import { roundUp } from '../../../src/sim/guest-memory.js';
import { ENGINE_STATE_END } from '../../../src/sim/state.js';
import type { Workspace } from '../../../src/sim/wasm/workspace.js';
import { RAM_START, WORD_BYTES } from '../architecture.js';
import type { FvliwObject } from './assembler.js';
import { DIALECT } from './reader.js';

/** Offsets and guest addresses differ by a multiple of the greatest alignment. */
export const GUEST_BASE = -roundUp(ENGINE_STATE_END, 1 << 24);
/** The offset of RAM's first word. */
export const ORIGIN = RAM_START * WORD_BYTES - GUEST_BASE;

export interface StackRoom {
  readonly stackBytes: number;
  /** Read-only bytes below the stack, which tell its overflow from a write to a constant. */
  readonly reservedBytes: number;
}

const SIMULATED_STACK: StackRoom = { stackBytes: STACK_BYTES, reservedBytes: 1 << 22 };

/** The file that defines `_start` comes first. */
export function link(workspace: Workspace, objects: readonly FvliwObject[], room = SIMULATED_STACK): Image {
  const isStart = ({ defines }: FvliwObject): number => Number(defines.includes('_start'));
  return new Image(
    workspace,
    objects.toSorted((a, b) => isStart(b) - isStart(a)),
    {
      base: BigInt(GUEST_BASE),
      origin: ORIGIN,
      ...room,
      globalPointer: DIALECT.globalPointer,
      relocate: (_image, _name, argument) => argument,
    },
  );
}
