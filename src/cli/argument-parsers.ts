/** Parsers for option values. What they refuse is wrong usage. */
import { InvalidArgumentError, Option } from 'commander';
import type { Settings } from '../machine/format.js';

export function wholeNumber(least: number, most: number): (text: string) => number {
  return (text) => {
    if (/^\d+$/.test(text) && Number(text) >= least && Number(text) <= most) return Number(text);
    throw new InvalidArgumentError(`Expected a whole number, ${least} to ${most}.`);
  };
}

export function nameAndValue(text: string): [name: string, value: string] {
  const match = /^([^=]+)=(.+)$/.exec(text);
  if (!match) throw new InvalidArgumentError('Expected NAME=VALUE.');
  return [match[1].trim(), match[2].trim()];
}

export function setOption(): Option {
  return new Option('--set <NAME=VALUE>', "override a description's parameter").argParser(
    (text, earlier: Settings | undefined): Settings =>
      Object.fromEntries([...Object.entries(earlier ?? {}), nameAndValue(text)]),
  );
}
