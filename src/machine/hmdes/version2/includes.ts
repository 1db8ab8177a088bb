/** Finds the files that `$include` names. */
import { basename } from 'node:path';
import { InputError } from '../../../support/diagnostics.js';
import type { SourceText } from '../../../support/source-text.js';
import { errorAt, type LoadContext, type Place } from '../../format.js';
import { UNSET_ROOT } from '../macros.js';

const FOLDERS_UP = 4;

/** Where nothing names the top of IMPACT's tree, it is a folder around the including file. */
export function openInclude(path: string, place: Place, open: LoadContext['open']): SourceText {
  // The `./` keeps a file from being taken for a shipped machine.
  if (!path.startsWith(UNSET_ROOT)) return open(/[./\\]/.test(path) ? path : `./${path}`, place);
  const fromTop = path.slice(UNSET_ROOT.length).replace(/^\/+/, '');
  const above = Array.from({ length: FOLDERS_UP + 1 }, (_, levels) => `./${'../'.repeat(levels)}${fromTop}`);
  for (const candidate of [...above, `./${basename(fromTop)}`]) {
    try {
      return open(candidate, place);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
    }
  }
  throw errorAt(place, `cannot find '${fromTop}': set IMPACT_REL_PATH to the folder that holds it`);
}

/** A file may be entered again while it is open, because its `$if` may then end the cycle. A third time, it won't. */
export function refuseCycle(file: string, openFiles: readonly string[], place: Place): void {
  const [first, last] = [openFiles.indexOf(file), openFiles.lastIndexOf(file)];
  if (first === last) return;
  throw errorAt(place, `files include each other in a cycle: ${openFiles.slice(first, last + 1).join(' → ')}`);
}
