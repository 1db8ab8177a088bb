/** Gives the clusters that reach the frame their copies of its base: at entry, and again after a call, which may destroy them. */
import { clusterCount } from '../../src/mcode/clusters.js';
import { copyOp, type MachineBlock, type MachineFunction, type MachineOp } from '../../src/mcode/mcode.js';
import { type Frame, slotBase } from './frame.js';

export function copyFrameBases(func: MachineFunction, frame: Frame): void {
  const { machine, rowOf } = frame.architecture;
  /** By block id, a bit for each cluster that reads its base before the next call. */
  const wantedIn = new Int32Array(func.nextBlockId);
  const wantedAfter = new Map<MachineOp, number>();
  const scan = ({ ops }: MachineBlock): number =>
    ops.reduceRight((later, op) => {
      if (rowOf(op).effect === 'call') {
        wantedAfter.set(op, later);
        return 0;
      }
      let wanted = later;
      for (const { id } of op.targets ?? []) wanted |= wantedIn[id];
      for (const source of op.srcs) {
        if (source.kind === 'reg' && source.cluster && source === slotBase(func, frame, source.cluster))
          wanted |= 1 << source.cluster;
      }
      return wanted;
    }, 0);
  for (let changed = true; changed; ) {
    changed = false;
    for (const block of func.blocks.toReversed()) {
      const wanted = scan(block);
      changed ||= wanted !== wantedIn[block.id];
      wantedIn[block.id] = wanted;
    }
  }

  const copies = (wanted = 0): MachineOp[] =>
    [...Array(clusterCount(machine)).keys()]
      .filter((cluster) => wanted & (1 << cluster))
      .map((cluster) => copyOp(slotBase(func, frame, cluster), slotBase(func, frame)));
  for (const block of func.blocks) block.ops = block.ops.flatMap((op) => [op, ...copies(wantedAfter.get(op))]);
  func.blocks[0].ops.unshift(...copies(wantedIn[func.blocks[0].id]));
}
