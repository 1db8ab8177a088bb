/** IMPACT's two description languages, HMDES and HMDES2. Each is read into a `Description`, and that into a Machine. */
import { InputError } from '../../support/diagnostics.js';
import type { SourceText } from '../../support/source-text.js';
import { type DescriptionFormat, errorAt, type LoadContext, type LoadedMachine } from '../format.js';
import { genericMachine } from '../generic-machine.js';
import { placedSource } from '../grammar.js';
import { architectureOf } from './architecture.js';
import type { Description } from './description.js';
import { Macros } from './macros.js';
import { buildOperations } from './operations.js';
import { describeVersion1 } from './version1/describe.js';
import { describeVersion2 } from './version2/describe.js';

type Reader = (source: SourceText, macros: Macros, open: LoadContext['open']) => Description;

function load(language: string, read: Reader, source: SourceText, { settings, open }: LoadContext): LoadedMachine {
  const macros = new Macros(settings, process.env);
  const description = read(source, macros, open);
  const { place = description.opcodesPlace, ...architecture } = architectureOf(description);
  return genericMachine(source, place, {
    summary: `From an ${language} description`,
    params: macros.parameters(),
    ...architecture,
    ...buildOperations(description),
  });
}

/** Elcor shares the HMDES2 language, but has other sections and opcodes, so its files never load as IMPACT's. */
const ELCOR_MARK = /SECTION\s+Elcor_|\$def\s+!?gpr_static_size\b|\$include\s*"[^"\n]{0,200}(?:hpl_pd|elcor)/;

function refuseElcor(source: SourceText): void {
  const mark = ELCOR_MARK.exec(source.text);
  if (!mark) return;
  const message = "this is Trimaran's Elcor dialect of HMDES2, which is not supported; epicc reads IMPACT's dialect";
  throw errorAt(placedSource(source).placeAt(mark.index), message);
}

function loadVersion2(source: SourceText, context: LoadContext): LoadedMachine {
  const sources = new Set([source]);
  const open: LoadContext['open'] = (name, place) => {
    const included = context.open(name, place);
    sources.add(included);
    return included;
  };
  try {
    return load('HMDES2', describeVersion2, source, { ...context, open });
  } catch (error) {
    const isImpact = [...sources].some(({ text }) => /SECTION\s+IMPACT_Operation\b/.test(text));
    if (error instanceof InputError && !isImpact) sources.forEach(refuseElcor);
    throw error;
  }
}

export const HMDES_FORMAT: DescriptionFormat = {
  recognises: (text) => /^[^\S\n]*(?:Version1[^\S\n]*(?:$|[#%(])|\([^\S\n]*\w+[^\S\n]+declaration\b)/im.test(text),
  load: (source, context) => load('HMDES', describeVersion1, source, context),
};

export const HMDES2_FORMAT: DescriptionFormat = {
  recognises: (text) => /^[^\S\n]*(?:(?:CREATE\s+)?SECTION\s+\w|\$(?:def|include|if|for)\b)/m.test(text),
  load: loadVersion2,
};
