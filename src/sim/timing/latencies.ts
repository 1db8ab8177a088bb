/** A Machine's latencies and bypasses, arranged for translated code to look up. */
import { latencyBetween, type Machine, type OperandRole, type OperationClass } from '../../machine/machine.js';
import { required } from '../../support/diagnostics.js';
import { BYPASS_ROW_BYTES, BYPASS_TABLE, TAG_STRIDE, TICKS_PER_CYCLE } from '../state.js';

export interface Producer {
  readonly operation: OperationClass;
  readonly index: number;
  /** What a stall for its result is blamed on. */
  readonly cause: string;
  /** Stands in for it when it misses in the caches, and then takes any time. */
  readonly missing?: Producer;
}

/** Consumers that see every producer with the same latency are one kind. */
export interface ConsumerKind {
  readonly index: number;
  /** By the producer's index. */
  readonly latencies: readonly number[];
}

export class Latencies {
  private readonly producers = new Map<string, Producer>();
  /** By index. */
  readonly all: Producer[] = [];
  private readonly consumers = new Map<string, Record<OperandRole, ConsumerKind>>();
  private readonly kinds = new Map<string, ConsumerKind>();

  /** `classNames` are the operation classes that the target uses, and `cached` those of them that can miss. */
  constructor(machine: Machine, classNames: readonly string[], cached: readonly string[]) {
    for (const name of classNames) {
      const operation = required(machine.operations.get(name), `operation class ${name}`);
      const missing = cached.includes(name) ? this.addProducer(operation, 'data_cache') : undefined;
      this.producers.set(name, this.addProducer(operation, name, missing));
    }
    for (const [name, { operation }] of this.producers) {
      const [value, address] = [this.kindOf(machine, operation, 'value'), this.kindOf(machine, operation, 'address')];
      this.consumers.set(name, { value, address });
    }
  }

  private addProducer(operation: OperationClass, cause: string, missing?: Producer): Producer {
    const producer = { operation, index: this.all.length, cause, missing };
    this.all.push(producer);
    return producer;
  }

  private kindOf(machine: Machine, consumer: OperationClass, role: OperandRole): ConsumerKind {
    const latencies = this.all.map(({ operation }) => latencyBetween(machine, operation, consumer, role));
    const kind = this.kinds.get(latencies.join()) ?? { index: this.kinds.size, latencies };
    this.kinds.set(latencies.join(), kind);
    return kind;
  }

  producer(className: string): Producer {
    return required(this.producers.get(className), 'producer');
  }

  consumer(className: string, role: OperandRole): ConsumerKind {
    return required(this.consumers.get(className), 'consumer')[role];
  }

  writeBypassTable(view: DataView): void {
    for (const kind of this.kinds.values()) {
      for (const { operation, index } of this.all) {
        const extra = (kind.latencies[index] - operation.latency) * TICKS_PER_CYCLE;
        view.setInt32(BYPASS_TABLE + kind.index * BYPASS_ROW_BYTES + index * TAG_STRIDE, extra, true);
      }
    }
  }

  get causes(): string[] {
    return this.all.map(({ cause }) => cause);
  }
}
