/** Runs the command from its sources: `npx tsx src/cli/main.ts ARGUMENT...`. */
import { main } from './program.js';

await main(process.argv.slice(2));
