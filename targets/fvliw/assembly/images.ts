/** Whole programs as the contents of RAM. */
import type { ImageSupport } from '../../../src/mcode/target.js';
import { Workspace } from '../../../src/sim/wasm/workspace.js';
import { inputError } from '../../../src/support/diagnostics.js';
import { MAX_FILE_BYTES } from '../../../src/support/source-text.js';
import { fvliwSimulator } from '../sim/simulator.js';
import type { FvliwObject } from './assembler.js';
import { disassemble } from './disassembler.js';
import { readImage, writeImage } from './image-files.js';
import { link, ORIGIN } from './link.js';

/** The stack lies within the image, so it is smaller than the simulator's. */
const IMAGE_STACK_BYTES = 256 * 1024;

export const FVLIW_IMAGES: ImageSupport<FvliwObject> = {
  link(objects, format, hasStack) {
    const workspace = new Workspace();
    const image = link(workspace, objects, { stackBytes: hasStack ? IMAGE_STACK_BYTES : 0, reservedBytes: 0 });
    const hasStart = objects.some(({ defines }) => defines.includes('_start'));
    if (hasStart && image.memory.offsetOf(image.globalAddress('_start')) !== ORIGIN)
      throw inputError(
        "'_start' must be the first word of its file, with no '.align': the processor starts at RAM's first word",
      );
    if (image.contentEnd === ORIGIN) throw inputError('there are no words to put in the image');
    if (image.contentEnd - ORIGIN > MAX_FILE_BYTES)
      throw inputError(`the program and its data pass an image's limit of ${MAX_FILE_BYTES >> 20} MB`);
    return writeImage(workspace.bytes.slice(ORIGIN, image.contentEnd), format);
  },
  disassemble: (image) => disassemble(readImage(image)),
  run: (image, machine, options) => fvliwSimulator.runImage(readImage(image), machine, options),
};
