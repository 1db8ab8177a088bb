/** Memory images: whole linked programs, for targets whose processors start from the contents of their RAM. */
import type { ImageFile, ImageFormat, ImageSupport } from '../mcode/target.js';
import { inputError } from '../support/diagnostics.js';
import { readBytes } from '../support/source-text.js';
import { type Compilation, mapReportingAll } from './compilation.js';
import { toAssembly } from './compile.js';
import { libraryFor, neededMembers } from './library.js';
import type { Input } from './options.js';

export const isImageName = (input: Input): input is string => typeof input === 'string' && /\.(hex|bin)$/i.test(input);
export const formatOfName = (file: string): ImageFormat => (/\.hex$/i.test(file) ? 'hex' : 'raw');

export function imagesOf({ target, machine }: Compilation): ImageSupport {
  if (!target.images)
    throw inputError(`'${machine.name}' has no memory images; choose a machine such as 'fvliw' with -m`);
  return target.images;
}

export function readImageFile(file: string, format = formatOfName(file)): ImageFile {
  return { file, format, content: readBytes(file) };
}

/** Without the library, the image has just the words of these files, and no stack. */
export function buildImage(
  compilation: Compilation,
  files: readonly Input[],
  format: ImageFormat,
  withLibrary: boolean,
): Uint8Array {
  const { machine, target } = compilation;
  const images = imagesOf(compilation);
  const objects = mapReportingAll(files, (input) => target.simulator.read(toAssembly(compilation, input).assembly));
  const members = withLibrary ? neededMembers(libraryFor(machine), objects, '_start', (member) => member.object()) : [];
  return images.link([...objects, ...members.map((member) => member.object())], format, withLibrary);
}
