/** The options that choose a core and the clocks of its floating units, for `run` and for sweeps. */
import { type Command, Option } from 'commander';
import { CORES, MAX_WINDOW, RAMPINGS, type RunOptions } from '../system/process.js';
import { wholeNumber } from './argument-parsers.js';

export type CoreFlags = Pick<RunOptions, 'core' | 'window' | 'renaming' | 'ramping'>;

export function addCoreOptions(command: Command): Command {
  const options = [
    new Option('--core <kind>', "vliw issues the compiler's groups; the others are superscalar").choices(CORES),
    new Option('--window <n>', 'instructions that may wait in the out-of-order core (default: 32)').argParser(
      wholeNumber(1, MAX_WINDOW),
    ),
    new Option('--renaming', 'rename registers in the in-order core'),
    new Option('--no-renaming', 'do not rename them in the out-of-order core'),
    new Option('--ramping <kind>', "how the floating units' clocks start and stop (default: gated)").choices(RAMPINGS),
  ];
  for (const option of options) command.addOption(option);
  return command;
}

export function coreOptionsOf({ core, window, renaming, ramping }: CoreFlags): CoreFlags {
  return { core, window, renaming, ramping };
}
