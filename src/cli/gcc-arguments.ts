/** Respells GCC's options as the command-line parser expects them, so that `make CC=epicc` works. */
import { DEFAULT_PROFILE } from '../driver/profile-feedback.js';

/** Options that change nothing here: debugging, warnings, and choices among GCC's own tools and tunings. */
const IGNORED = /^-(g.*|W(?!error$).*|pedantic.*|pipe|static.*|no-pie|s|rdynamic|m(tune|arch|cpu)=.*|m64|mlp64)$/;

const RESPELLED: Readonly<Record<string, readonly string[]>> = {
  '-O': ['-O1'],
  '-Og': ['-O1'],
  '-Os': ['-O1'],
  '-Oz': ['-O1'],
  '-Ofast': ['-O3', '-ffast-math'],
  '-ansi': ['--std=c89'],
  '-include': ['--include'],
  '-isystem': ['-I'],
  '-iquote': ['-I'],
  '-Werror': ['--warnings-are-errors'],
  '-MD': ['--dependencies'],
  '-MMD': ['--dependencies'],
  '-MF': ['--dependency-file'],
  '-MT': ['--dependency-target'],
  '-MP': ['--phony-dependencies'],
};

/** What follows one of these is its value, whatever it looks like. */
const TAKES_VALUE = /^(-[oIDUmlL]|-include|-isystem|-iquote|-M[FT]|--(?!$)(machine|set|stats|options|sbatch|html))$/;

export function respellGccArguments(args: readonly string[]): string[] {
  return args.flatMap((arg, index) => {
    if (TAKES_VALUE.test(args[index - 1] ?? '')) return arg;
    if (Object.hasOwn(RESPELLED, arg)) return RESPELLED[arg];
    // The file is given only after `=`, so that the next argument is never taken for it.
    const [, profileOption, profile] = /^-[-f](profile-(?:generate|use))(?:=(.*))?$/s.exec(arg) ?? [];
    if (profileOption) return `--${profileOption}=${profile || DEFAULT_PROFILE}`;
    if (arg.startsWith('-std=')) return `-${arg}`;
    if (/^-O([4-9]|\d\d+)$/.test(arg)) return '-O3';
    return IGNORED.test(arg) ? [] : arg;
  });
}
