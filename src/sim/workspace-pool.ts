/** Lends out a clean workspace. A fresh memory for every run would make V8 collect all its garbage each time. */
import { SMALL_STATE_END } from './state.js';
import { Workspace } from './wasm/workspace.js';

/** A run that may have written more than this has its memory dropped instead of cleared. */
const MAX_KEPT_BYTES = 48 * 1024 * 1024;

/** Start and end offsets. */
export type Span = readonly [number, number];

export class WorkspacePool {
  private idle: Workspace | undefined;
  /** Cleared by the next run, so that a process with a single run never pays for it. */
  private readonly dirty: Span[] = [];

  /** `run` also says what it may have written, beyond the engine's state. If it throws, the workspace is dropped. */
  use<Result>(run: (workspace: Workspace) => { result: Result; written: readonly Span[] }): Result {
    const workspace = this.idle ?? new Workspace();
    this.idle = undefined;
    for (const [start, end] of this.dirty.splice(0)) workspace.bytes.fill(0, start, end);
    const { result, written } = run(workspace);
    if (written.reduce((sum, [start, end]) => sum + end - start, 0) <= MAX_KEPT_BYTES) {
      this.dirty.push([0, SMALL_STATE_END], ...written);
      this.idle = workspace;
    }
    return result;
  }
}
