/** The linked program's bundles in order of address, and the slots that issue together from any point. */
import type { Image } from '../../../src/sim/assembly/linker.js';
import { classOf, type Dispersal, IssueCycle } from './dispersal.js';
import type { Instruction } from './form.js';
import type { Bundle } from './reader/bundler.js';
import type { Ia64Object } from './reader/reader.js';
import { BUNDLE_BYTES, GUEST_ORIGIN, SLOTS_PER_BUNDLE } from './state/layout.js';

export interface Issued {
  readonly instruction: Instruction;
  readonly object: Ia64Object;
  readonly className: string;
  readonly point: number;
}

/** What one cycle issues if no branch is taken, without the nops. */
export interface Packet {
  readonly issued: readonly Issued[];
  readonly endsGroup: boolean;
  readonly next: number;
}

const bundleOf = (point: number): number => Math.floor(point / SLOTS_PER_BUNDLE);
export const offsetOf = (point: number): number => GUEST_ORIGIN + bundleOf(point) * BUNDLE_BYTES;
export const pointAt = (offset: number): number =>
  Math.floor((offset - GUEST_ORIGIN) / BUNDLE_BYTES) * SLOTS_PER_BUNDLE;

export class CodeMap {
  readonly bundleCount: number;
  private readonly bundles: (Bundle | undefined)[];
  private readonly owners: Ia64Object[];
  private readonly labelled = new Set<number>();

  constructor(
    image: Image,
    objects: readonly Ia64Object[],
    private readonly dispersal: Dispersal,
  ) {
    this.bundleCount = Math.ceil((image.codeEnd - GUEST_ORIGIN) / BUNDLE_BYTES);
    this.bundles = new Array(this.bundleCount);
    this.owners = new Array(this.bundleCount);
    for (const object of objects) {
      for (const [section, bundles] of object.bundles) {
        const first = bundleOf(pointAt(image.offsetOf(section)));
        this.owners.fill(object, first, first + bundles.length);
        for (let index = 0; index < bundles.length; index++) this.bundles[first + index] = bundles[index];
      }
      for (const name of [...object.references.keys(), ...object.defines]) {
        const label = object.definitions.get(name);
        if (label?.kind !== 'label' || label.section.kind !== 'code') continue;
        this.labelled.add(pointAt(image.offsetOf(label.section) + label.offset));
      }
    }
  }

  /** Whether a branch may come here. */
  isLabelled(point: number): boolean {
    return this.labelled.has(point);
  }

  /** Undefined for a nop. */
  instructionAt(point: number): Pick<Issued, 'instruction' | 'object'> | undefined {
    const instruction = this.bundles[bundleOf(point)]?.slots[point % SLOTS_PER_BUNDLE];
    return instruction?.form.execute && { instruction, object: this.owners[bundleOf(point)] };
  }

  /** Undefined where there is no code. */
  packetAt(start: number): Packet | undefined {
    const cycle = new IssueCycle(this.dispersal);
    const issued: Issued[] = [];
    for (let point = start; ; ) {
      const [bundle, slot] = [this.bundles[bundleOf(point)], point % SLOTS_PER_BUNDLE];
      if (!bundle) return point === start ? undefined : { issued, endsGroup: false, next: point };
      const [instruction, letter] = [bundle.slots[slot], bundle.template[slot]];
      if (!cycle.tryIssue(bundle.template, slot, instruction?.form)) return { issued, endsGroup: false, next: point };
      if (instruction?.form.execute) {
        issued.push({
          instruction,
          object: this.owners[bundleOf(point)],
          className: classOf(instruction.form, letter),
          point,
        });
      }
      const width = letter === 'L' ? 2 : 1;
      point += width;
      if (bundle.stops & (1 << (slot + width - 1))) return { issued, endsGroup: true, next: point };
    }
  }
}
