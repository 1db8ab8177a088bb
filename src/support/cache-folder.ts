import { homedir } from 'node:os';
import { join } from 'node:path';

export function defaultCacheFolder(): string {
  const { EPICC_CACHE, XDG_CACHE_HOME } = process.env;
  return EPICC_CACHE || join(XDG_CACHE_HOME || join(homedir(), '.cache'), 'epicc');
}
