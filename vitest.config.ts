import { availableParallelism } from 'node:os';
import { defineConfig } from 'vitest/config';
import { OPTIMISER_FLAGS } from './src/support/v8-flags.js';

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    testTimeout: 240_000,
    hookTimeout: 240_000,
    // Test files share a process, so that the compiler and the C library stay warm.
    isolate: false,
    execArgv: OPTIMISER_FLAGS,
    maxWorkers: availableParallelism(),
  },
});
