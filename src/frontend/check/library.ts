/** The prototypes of the C library's functions, for `__builtin_` names and for calls without a declaration. */
import { CHAR, DOUBLE, FLOAT, INT, LONG_LONG, type StandardTypes, VOID } from '../types/standard-types.js';
import { CONST, type CType, type FunctionType, functionOf, qualified } from '../types/types.js';

/** `text` is `const char *`, `data` is `const void *`, and `real` is `double`, or what a suffix `f` or `l` says. */
const PROTOTYPES: Readonly<Record<string, string>> = {
  'void()': 'abort',
  'void(int)': 'exit _exit _Exit',
  'void(pointer)': 'free',
  'void(pointer size)': 'bzero',
  'void(data pointer size)': 'bcopy',
  'pointer(size)': 'malloc alloca',
  'pointer(size size)': 'calloc aligned_alloc',
  'pointer(pointer size)': 'realloc',
  'pointer(pointer data size)': 'memcpy memmove mempcpy',
  'pointer(pointer int size)': 'memset',
  'pointer(data int size)': 'memchr',
  'int(data data size)': 'memcmp bcmp',
  'size(text)': 'strlen',
  'size(text size)': 'strnlen',
  'size(text text)': 'strspn strcspn',
  'string(text)': 'strdup',
  'string(text size)': 'strndup',
  'string(text int)': 'strchr strrchr',
  'string(text text)': 'strstr strpbrk',
  'string(string text)': 'strcpy stpcpy strcat',
  'string(string text size)': 'strncpy stpncpy strncat',
  'int(text)': 'puts',
  'int(text text)': 'strcmp strcasecmp',
  'int(text text size)': 'strncmp strncasecmp',
  'int(text ...)': 'printf scanf',
  'int(pointer text ...)': 'fprintf fscanf',
  'int(string text ...)': 'sprintf',
  'int(text text ...)': 'sscanf',
  'int(string size text ...)': 'snprintf',
  'int(text pointer)': 'vprintf fputs',
  'int(pointer text pointer)': 'vfprintf',
  'int(string text pointer)': 'vsprintf',
  'int(string size text pointer)': 'vsnprintf',
  'int(int pointer)': 'fputc putc',
  'size(data size size pointer)': 'fwrite',
  'int(int)': `abs putchar tolower toupper isalnum isalpha isblank iscntrl isdigit isgraph islower isprint ispunct
    isspace isupper isxdigit`,
  'long(long)': 'labs',
  'longlong(longlong)': 'llabs',
  'real(real)': `acos acosh asin asinh atan atanh cbrt ceil cos cosh erf erfc exp exp2 expm1 fabs floor lgamma log log10
    log1p log2 logb nearbyint rint round sin sinh sqrt tan tanh tgamma trunc`,
  'real(real real)': 'atan2 copysign fdim fmax fmin fmod hypot nextafter pow remainder',
  'real(real real real)': 'fma',
  'real(real int)': 'ldexp scalbn',
  'real(real pointer)': 'frexp modf',
  'int(real)': 'ilogb',
  'long(real)': 'lrint lround',
  'longlong(real)': 'llrint llround',
};

const BY_NAME: ReadonlyMap<string, { prototype: string; suffix: string }> = new Map(
  Object.entries(PROTOTYPES).flatMap(([prototype, names]) =>
    names
      .split(/\s+/)
      .flatMap((name) =>
        (prototype.includes('real') ? ['', 'f', 'l'] : ['']).map(
          (suffix) => [name + suffix, { prototype, suffix }] as const,
        ),
      ),
  ),
);

export const NEVER_RETURN: ReadonlySet<string> = new Set(['abort', 'exit', '_exit', '_Exit']);

export function isLibraryFunction(name: string): boolean {
  return BY_NAME.has(name);
}

export function libraryPrototype(types: StandardTypes, name: string): FunctionType | undefined {
  const entry = BY_NAME.get(name);
  if (!entry) return undefined;
  const named: Record<string, CType> = {
    void: VOID,
    int: INT,
    long: types.long,
    longlong: LONG_LONG,
    size: types.size,
    pointer: types.voidPointer,
    data: types.pointerTo(qualified(VOID, CONST)),
    string: types.pointerTo(CHAR),
    text: types.pointerTo(qualified(CHAR, CONST)),
    real: entry.suffix === 'f' ? FLOAT : entry.suffix === 'l' ? types.longDouble : DOUBLE,
  };
  const [result, ...parameters] = (entry.prototype.match(/\w+/g) ?? []).map((word) => named[word]);
  return functionOf(result, parameters, entry.prototype.includes('...'));
}
