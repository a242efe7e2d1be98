import { Allowance } from './allowance.ts'
import type { CallSite, CallSites } from './call-sites.ts'
import type { LiveKey } from './carrier.ts'
import type { Operation } from './holder.ts'
import type { LiveSpan } from './live-span.ts'
import { now } from './platform.ts'

const REMEMBERED_PER_STEP = 200
const BRANCHES = 8
const FIRST_CHECKS = 20

type Checks = Pick<Allowance, 'isSpent'>

const UNLIMITED: Checks = new Allowance({ burst: 1, perSecond: 1 })

/** An access that a step has made at one point of its run: as its first, as its second, and so on. */
export class Habit {
  readonly key: LiveKey
  readonly op: Operation
  site: CallSite
  /** While these are spent, it is taken on trust. */
  checks: Checks = UNLIMITED
  checkCount = 0
  hasVaried = false
  /** The same point, in a step that branches. */
  other: Habit | undefined

  constructor(key: LiveKey, op: Operation, site: CallSite, other: Habit | undefined) {
    this.key = key
    this.op = op
    this.site = site
    this.other = other
  }
}

export class Point {
  readonly index: number
  latest: Habit | undefined
  next: Point | undefined

  constructor(index: number) {
    this.index = index
  }
}

/** The site of an access that the step is trusted to have made where it did before. It moves the span on. */
export function habitualSite(span: LiveSpan, key: LiveKey, op: Operation): CallSite | undefined {
  const { point } = span
  const habit = habitAt(point, key, op)
  if (habit === undefined || habit.checks.isSpent === false) return undefined
  span.point = point.next as Point
  return habit.site
}

function habitAt(point: Point, key: LiveKey, op: Operation): Habit | undefined {
  let habit = point.latest
  while (habit !== undefined && (habit.key !== key || habit.op !== op)) habit = habit.other
  return habit
}

/**
 * A stack costs far more than the rest of an access. Under load, a step that makes the same access at the
 * same point of its run as before is taken to be on the same line, and only checked now and then.
 */
export class SiteCache {
  readonly #sites: CallSites
  /** By step id, after that of the spans which have no step. */
  readonly #starts: Point[] = []
  /** A developer's clicks stay below this. */
  readonly #checks = new Allowance({ burst: 1_000, perSecond: 50 })
  readonly #checksOfVarying = new Allowance({ burst: 1_000, perSecond: 500 })

  constructor(sites: CallSites) {
    this.#sites = sites
  }

  refill(time: number): void {
    this.#checks.refill(time)
    this.#checksOfVarying.refill(time)
  }

  startOf(step: LiveSpan['step']): Point {
    const index = step === undefined ? 0 : step.id + 1
    this.#starts[index] ??= new Point(0)
    return this.#starts[index]
  }

  /** Finds the site by the stack, where `habitualSite` gives none. */
  locate(span: LiveSpan, key: LiveKey, op: Operation): CallSite {
    const { point } = span
    const site = this.#sites.ofAccess({ property: key.property })
    // A long run goes round.
    point.next ??= point.index + 1 < REMEMBERED_PER_STEP ? new Point(point.index + 1) : this.startOf(span.step)
    span.point = point.next
    const habit = habitAt(point, key, op)
    if (habit) this.#noteCheck(habit, site)
    else remember(point, new Habit(key, op, site, point.latest))
    return site
  }

  #noteCheck(habit: Habit, site: CallSite): void {
    habit.hasVaried ||= site.id !== habit.site.id
    habit.site = site
    const checks = habit.hasVaried ? this.#checksOfVarying : this.#checks
    if (habit.checkCount < FIRST_CHECKS) habit.checkCount++
    else checks.take(now())
    if (habit.checkCount === FIRST_CHECKS) habit.checks = checks
  }
}

function remember(point: Point, habit: Habit): void {
  point.latest = habit
  let last: Habit | undefined = habit
  for (let count = 1; last && count < BRANCHES; count++) last = last.other
  if (last) last.other = undefined
}
