/** What the translator needs of one Machine, worked out once. */
import type { Machine } from '../../../src/machine/machine.js';
import { TimingArea } from '../../../src/sim/timing/area.js';
import { type DynamicModel, dynamicModel } from '../../../src/sim/timing/dynamics.js';
import { Latencies, type Producer } from '../../../src/sim/timing/latencies.js';
import { reservationRoutines } from '../../../src/sim/timing/reservations.js';
import type { Routine } from '../../../src/sim/wasm/code.js';
import { Dispersal } from './dispersal.js';
import type { Form } from './form.js';
import { kindOf } from './registers.js';

const SLOT_CLASSES = ['nop_m', 'nop_i', 'nop_f', 'nop_b', 'long_move'];
const LOAD_CLASSES = ['load', 'float_load', 'pair_load', 'semaphore'];

/** The classes that can write each kind of register. */
function writersOf(forms: readonly Form[]): Map<string, Set<string>> {
  const writers = new Map([['r', new Set(['increment'])]]);
  const note = (kind: string, className: string) =>
    writers.set(kind, (writers.get(kind) ?? new Set<string>()).add(className));
  for (const { shape, className, traits } of forms) {
    if (shape.includes('=')) for (const kind of shape.slice(0, shape.indexOf('=')).split(',')) note(kind, className);
    for (const register of traits.writes ?? []) note(kindOf(register), className);
    if (traits.writesPredicates) note('p', className);
  }
  return writers;
}

export class TimingModel {
  readonly latencies: Latencies;
  readonly dispersal: Dispersal;
  readonly area = new TimingArea();
  readonly reservations: ReadonlyMap<string, Routine>;
  /** With full timing only. */
  readonly dynamic: DynamicModel | undefined;
  private readonly producersByKind = new Map<string, Producer[]>();

  constructor(
    readonly machine: Machine,
    forms: readonly Form[],
    isFull: boolean,
  ) {
    this.dynamic = isFull ? dynamicModel(machine, this.area) : undefined;
    this.reservations = reservationRoutines(machine, this.area);
    const classNames = new Set(['increment', ...SLOT_CLASSES, ...forms.map((form) => form.className)]);
    classNames.delete('nop');
    this.latencies = new Latencies(machine, [...classNames], isFull ? LOAD_CLASSES : []);
    this.dispersal = new Dispersal(machine);
    for (const [kind, names] of writersOf(forms)) {
      this.producersByKind.set(
        kind,
        [...names].map((name) => this.latencies.producer(name)),
      );
    }
  }

  producersOf(register: number): readonly Producer[] {
    return this.producersByKind.get(kindOf(register)) ?? [];
  }
}
