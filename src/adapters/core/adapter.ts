/** A file of a package whose exports are patched as it loads. */
export interface ModulePatch {
  /** The name in its package.json. */
  readonly name: string
  /** From the package's root. */
  readonly commonJs: string
  /** The same for the package's ES module build, if that is more than a wrapper. */
  readonly esm?: { readonly file: string; readonly replaces: readonly string[] }
  /** Absent for a companion package, which is known by its shape. */
  readonly majorVersions?: readonly number[]
  /** Gives the exports that take the place of these, if any do. */
  patch(exports: never, directory: string): object | undefined
}

/** All that the recorder knows of one framework. */
export interface Adapter {
  /** As in `typemap-devtools/<framework>`. */
  readonly framework: string
  readonly modules: readonly ModulePatch[]
  /** What `instrument` takes, in words. */
  readonly takes: string
  recognises(target: object): boolean
  /** Records what no module hook has reached. It changes `target` in place, and only once. */
  instrument(target: never): void
}

/** A copy of a module's exports, which may be frozen or have only getters, with some replaced. */
export function withExports(exports: object, replaced: object): object {
  const copies = Object.entries({ ...exports, ...replaced })
  const marks = Reflect.ownKeys(exports).filter((name) => name === '__esModule' || typeof name === 'symbol')
  const copy = Object.fromEntries(copies)
  for (const name of marks) Object.defineProperty(copy, name, { value: Reflect.get(exports, name) })
  return copy
}
