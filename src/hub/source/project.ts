import { existsSync, readdirSync, realpathSync } from 'node:fs'
import { homedir } from 'node:os'
import { dirname, join, sep } from 'node:path'
import { ancestry } from '../../config/folders.ts'

/**
 * The files that a hub may read: the repository around the working directory, the packages installed for it,
 * and those linked into it. Records and source maps name files, and have no say in this.
 */
export class Project {
  readonly #cwd: string
  readonly #root: string
  #dependencies: string[] | undefined

  constructor(cwd: string) {
    this.#cwd = realPathOf(cwd) ?? cwd
    this.#root = rootOf(this.#cwd)
  }

  /** Where the path leads, if that is inside. A link is judged by its target. */
  locate(path: string): string | undefined {
    const real = realPathOf(path)
    if (!real || isWithin(real, this.#root)) return real
    this.#dependencies ??= ancestry(this.#cwd).flatMap((folder) => packagesIn(join(folder, 'node_modules')))
    return this.#dependencies.some((folder) => isWithin(real, folder)) ? real : undefined
  }
}

/** A monorepo in a container has no `.git`. A home folder may have one, and is no project. */
function rootOf(cwd: string): string {
  const home = realPathOf(homedir()) ?? ''
  const candidates = ancestry(cwd).filter((folder) => dirname(folder) !== folder && !isWithin(home, folder))
  const has = (name: string) => (folder: string) => existsSync(join(folder, name))
  return candidates.find(has('.git')) ?? candidates.findLast(has('package.json')) ?? cwd
}

/** The folder itself, and the packages that links in it lead to. */
function packagesIn(nodeModules: string): string[] {
  const folder = realPathOf(nodeModules)
  return folder
    ? [folder, ...linksIn(folder).filter((target) => existsSync(join(target, 'package.json')))]
    : []
}

function linksIn(folder: string): string[] {
  try {
    return readdirSync(folder, { withFileTypes: true }).flatMap((entry) => {
      const path = join(folder, entry.name)
      if (entry.isSymbolicLink()) return realPathOf(path) ?? []
      return entry.name.startsWith('@') ? linksIn(path) : []
    })
  } catch {
    return []
  }
}

function realPathOf(path: string): string | undefined {
  try {
    return realpathSync.native(path)
  } catch {
    return undefined
  }
}

function isWithin(path: string, folder: string): boolean {
  return join(path, sep).startsWith(join(folder, sep))
}
