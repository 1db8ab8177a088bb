/** One WebAssembly memory with the routines compiled for it. It outlives a run, so that the next starts quickly. */
import { InternalError } from '../../support/diagnostics.js';
import { call, type Routine, routine } from './code.js';
import { encodeModule } from './encoder.js';

const WASM_PAGE = 0x1_0000;

export type CompiledFunction = (...args: (number | bigint)[]) => number;
export type HostHandler = (site: number, value: bigint, clock: bigint) => bigint;

const HOST_IMPORT: Routine = {
  params: ['i32', 'i64', 'i64'],
  result: 'i64',
  define: () => {
    throw new InternalError('the host has no WebAssembly body');
  },
};

/** The only way into JavaScript, because V8 compiles a costly adapter for each module that imports JavaScript. */
export const CALL_HOST = routine(HOST_IMPORT.params, 'i64', (_, ...args) => call(HOST_IMPORT, ...args));

export class Workspace {
  private readonly memory = new WebAssembly.Memory({ initial: 1 });
  readonly table = new WebAssembly.Table({ element: 'anyfunc', initial: 256 });
  private readonly shared = new WeakMap<Routine, CompiledFunction | HostHandler>();
  /** Growing the memory replaces these two. */
  bytes = new Uint8Array(this.memory.buffer);
  view = new DataView(this.memory.buffer);
  host: HostHandler | undefined;

  constructor() {
    const forward: HostHandler = (site, value, clock) => this.host?.(site, value, clock) ?? 0n;
    this.shared.set(HOST_IMPORT, forward);
  }

  reserve(size: number): void {
    if (size <= this.bytes.length) return;
    this.memory.grow(Math.ceil((size - this.bytes.length) / WASM_PAGE));
    this.bytes = new Uint8Array(this.memory.buffer);
    this.view = new DataView(this.memory.buffer);
  }

  /** Compiles the routine and its callees, each once. */
  compile(source: Routine): CompiledFunction {
    const known = this.shared.get(source);
    if (known) return known as CompiledFunction;
    const { bytes, callees } = encodeModule(source);
    const env: WebAssembly.ModuleImports = { memory: this.memory, table: this.table };
    for (const [index, callee] of callees.entries()) env[index] = this.compile(callee);
    const compiled = new WebAssembly.Instance(new WebAssembly.Module(bytes), { env }).exports.run as CompiledFunction;
    this.shared.set(source, compiled);
    return compiled;
  }
}
