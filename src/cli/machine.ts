/** `epicc machine`: lists, prints, validates and converts machine descriptions. */
import type { Command } from 'commander';
import { checkMachines, loadMachine, shippedMachines } from '../driver/machines.js';
import type { Settings } from '../machine/format.js';
import { printMachine } from '../machine/native/print.js';
import { machineJson, machineListJson, machineListText, machineText } from '../report/machine-text.js';
import { joinLines } from '../report/text-table.js';
import { writeAtomically } from '../support/write-file.js';
import { setOption } from './argument-parsers.js';

interface MachineOptions {
  readonly set?: Settings;
  readonly json?: boolean;
  readonly output?: string;
}

const MACHINE = "a shipped machine's name, or a file";

const EXAMPLES = `
Examples:
  epicc machine list
  epicc machine show itanium2 --set LOAD_LATENCY=2
  epicc machine check my.mdes
  epicc machine convert itanium1 -o my.mdes`;

export function registerMachineCommand(program: Command): void {
  const machine = program
    .command('machine')
    .description('list, print, validate and convert machine descriptions')
    .addHelpText('afterAll', EXAMPLES);

  machine
    .command('list')
    .description('list the shipped machines')
    .option('--json', 'print JSON')
    .action(({ json }: MachineOptions) => {
      const machines = shippedMachines().map((name) => loadMachine(name));
      process.stdout.write(json ? machineListJson(machines) : machineListText(machines));
    });

  machine
    .command('show')
    .description("print a machine's units, latencies and reservation tables")
    .argument('<machine>', MACHINE)
    .addOption(setOption())
    .option('--json', 'print JSON')
    .action((name: string, { set, json }: MachineOptions) => {
      process.stdout.write((json ? machineJson : machineText)(loadMachine(name, set)));
    });

  machine
    .command('check')
    .description('validate descriptions against their targets')
    .argument('<machine...>', MACHINE)
    .addOption(setOption())
    .action((names: string[], { set }: MachineOptions) => {
      const valid = checkMachines(names, set);
      process.stdout.write(joinLines(valid.map(({ target }, index) => `${names[index]}: valid for target ${target}`)));
    });

  machine
    .command('convert')
    .description('write a description in the native format, complete and with its parameters applied')
    .argument('<machine>', MACHINE)
    .addOption(setOption())
    .option('-o, --output <file>', 'write to a file instead of standard output')
    .action((name: string, { set, output = '-' }: MachineOptions) => {
      const text = printMachine(loadMachine(name, set));
      if (output === '-') process.stdout.write(text);
      else writeAtomically(output, text);
    });
}
