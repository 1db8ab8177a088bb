/** Decides which of the host's files a program may reach. */
import { lstatSync, readlinkSync, realpathSync, type Stats } from 'node:fs';
import { dirname, isAbsolute, join, parse, relative, resolve, sep } from 'node:path';
import { inputError } from '../support/diagnostics.js';
import { describeFileError } from '../support/source-text.js';
import { SystemError } from './errno.js';

export interface Sandbox {
  /** The host's path, free of `..` and of symbolic links (but for the last name, unless `followLast`). */
  resolve(path: string, followLast: boolean): string;
}

const MAX_LINKS = 40;

function realFolder(folder: string): string {
  try {
    return realpathSync(resolve(folder));
  } catch (error) {
    throw inputError(`cannot use the folder '${folder}': ${describeFileError(error)}`);
  }
}

function contains(folder: string, path: string): boolean {
  const route = relative(folder, path);
  return route !== '..' && !route.startsWith(`..${sep}`) && !isAbsolute(route);
}

function namesOf(path: string): string[] {
  return path.slice(parse(path).root.length).split(sep === '/' ? '/' : /[\\/]/);
}

function statusOf(path: string): Stats | undefined {
  try {
    return lstatSync(path);
  } catch {
    return undefined;
  }
}

/** Walks name by name, as a kernel does: `link/..` is the parent of the link's target, and a link may dangle. */
function walk(start: string, path: string, followLast: boolean): { reached: string; problem?: SystemError } {
  let reached = isAbsolute(path) ? parse(path).root : start;
  const names = namesOf(path);
  let links = 0;
  for (let name = names.shift(); name !== undefined; name = names.shift()) {
    const next = name === '..' ? dirname(reached) : join(reached, name);
    const status = statusOf(next);
    if (status?.isSymbolicLink() && (followLast || names.length > 0)) {
      if (++links > MAX_LINKS) return { reached, problem: new SystemError('ELOOP') };
      const target = readlinkSync(next);
      if (isAbsolute(target)) reached = parse(target).root;
      names.unshift(...namesOf(target));
      continue;
    }
    reached = next;
    if (names.length > 0 && !status?.isDirectory()) {
      return { reached, problem: new SystemError(status ? 'ENOTDIR' : 'ENOENT') };
    }
  }
  return { reached };
}

export function createSandbox(workingFolder: string, allowedFolders: readonly string[]): Sandbox {
  const roots = [workingFolder, ...allowedFolders].map(realFolder);
  return {
    resolve(path, followLast) {
      if (path === '') throw new SystemError('ENOENT');
      const { reached, problem } = walk(roots[0], path, followLast);
      // Tested first, so that the error does not tell what exists outside.
      if (!roots.some((root) => contains(root, reached))) throw new SystemError('EACCES');
      if (problem) throw problem;
      // Renaming a root would change the folder above it.
      if (!followLast && roots.includes(reached)) throw new SystemError('EACCES');
      return reached;
    },
  };
}
