/** The value under a key, made and stored on first use. */
export function getOrMake<K, V>(
  store: { get(key: K): V | undefined; set(key: K, value: V): unknown },
  key: K,
  make: () => V,
): V {
  let value = store.get(key);
  if (value === undefined) {
    value = make();
    store.set(key, value);
  }
  return value;
}

/** A pure function that works once for each key. */
export function memoize<A extends unknown[], V>(keyOf: (...args: A) => unknown, make: (...args: A) => V) {
  const store = new Map<unknown, V>();
  return (...args: A): V => getOrMake(store, keyOf(...args), () => make(...args));
}

export function once<V>(make: () => V): () => V {
  return memoize(() => '', make);
}
