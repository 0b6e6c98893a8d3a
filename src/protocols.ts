/* eslint-disable @typescript-eslint/no-require-imports -- an import statement cannot wait for first use */
import type { Protocol } from "./protocol/protocol";

/** Every protocol, by its folder. */
export const PROTOCOLS = ["alpha", "escpos", "guide", "f8000", "onbon"] as const;
export type ProtocolName = (typeof PROTOCOLS)[number];

export function loadProtocol(name: ProtocolName): Protocol {
  return (require(`./${name}/protocol`) as { protocol: Protocol }).protocol;
}

/** A protocol's public functions, which load when the first of them is asked for. */
export function lazyLibrary(name: ProtocolName): unknown {
  const load = (): object => require(`./${name}`) as object;
  return new Proxy(
    // `console.log` looks at a proxy's target, past its traps.
    { [Symbol.for("nodejs.util.inspect.custom")]: () => ({ ...load() }) },
    {
      get: (target, key): unknown => Reflect.get(load(), key) ?? Reflect.get(target, key),
      has: (_, key) => key in load(),
      ownKeys: () => Object.keys(load()),
      getOwnPropertyDescriptor: (_, key) =>
        Object.hasOwn(load(), key)
          ? { value: Reflect.get(load(), key) as unknown, enumerable: true, configurable: true }
          : undefined,
    },
  );
}
