/** Node 20 optimises so eagerly that a short run spends more time in V8's optimiser than in itself. */
export const OPTIMISER_FLAGS = process.versions.v8.startsWith('11.') ? ['--interrupt-budget=1000000'] : [];
