import type { Carrier, LiveKey } from '../../recorder/carrier.ts'
import { INSPECT, LABEL } from '../../recorder/discreet.ts'
import { ownDescriptor } from '../../recorder/inert.ts'
import { youngList } from '../../recorder/young-list.ts'
import type { Cell } from './cell.ts'
import { RollCall } from './roll-call.ts'
import { type AccessorTarget, accessorsFor, TARGET } from './shared-accessors.ts'

/** Taken before reflection.ts wraps it. */
const { defineProperty } = Reflect

/** The properties of one object that accessors stand in for. */
export class Cells implements AccessorTarget {
  readonly #object: object
  readonly #carrier: Carrier
  readonly #rollCall: RollCall | undefined
  /** By the index of their key. */
  readonly #cells: (Cell | undefined)[] = youngList()

  private constructor(object: object, carrier: Carrier, isBuiltWhole: boolean) {
    this.#object = object
    this.#carrier = carrier
    this.#rollCall = isBuiltWhole ? new RollCall(object) : undefined
  }

  /** The object and a proxy of it may each have a watcher, and only the first to ask gets any. */
  static claim(object: object, carrier: Carrier, isBuiltWhole: boolean): Cells | undefined {
    if (Object.hasOwn(object, TARGET)) return undefined
    const cells = new Cells(object, carrier, isBuiltWhole)
    return defineProperty(object, TARGET, { value: cells, writable: true, configurable: true })
      ? cells
      : undefined
  }

  backingOf(key: LiveKey): Cell | undefined {
    const cell = key.index === undefined ? undefined : this.#cells[key.index]
    return cell !== undefined && cell.key === key ? cell : undefined
  }

  /** Puts accessors in the place of the cell's property, unless the object refuses them. */
  install(cell: Cell): boolean {
    const { property, key, real } = cell
    if (this.#rollCall !== undefined) this.#rollCall.add(property, real)
    const shared = accessorsFor(key, property)
    const isUsual = real.writable === true && real.enumerable === true
    if (defineProperty(this.#object, property, isUsual ? shared : fitted(shared, real)) === false)
      return false
    this.#cells[this.#carrier.indexOf(key)] = cell
    return true
  }

  /** Puts the real property back, unless the app has done away with the accessors. */
  release(cell: Cell): boolean {
    this.forget(cell)
    return this.isInPlace(cell) && defineProperty(this.#object, cell.property, cell.real)
  }

  releaseAll(): void {
    for (const cell of this.#cells) if (cell) this.release(cell)
  }

  forget({ key }: Cell): void {
    this.#cells[this.#carrier.indexOf(key)] = undefined
  }

  isInPlace({ property, key }: Cell): boolean {
    return ownDescriptor(this.#object, property)?.get === accessorsFor(key, property).get
  }

  /** One that holds a value, and whose property has been deleted. */
  findDeleted(): Cell | undefined {
    for (let index = 0; index < this.#cells.length; index++) {
      const cell = this.#cells[index]
      if (cell?.holdsValue && !Object.hasOwn(this.#object, cell.property)) return cell
    }
    return undefined
  }

  /** True only when none can have been deleted since this was last asked. */
  areAllThere(): boolean {
    return this.#rollCall?.findsAll() === true
  }

  /** A dump of the object prints what its `TARGET` holds. */
  [INSPECT](): string {
    return LABEL
  }
}

function fitted(
  shared: PropertyDescriptor,
  { writable, set, enumerable }: PropertyDescriptor,
): PropertyDescriptor {
  return { ...shared, set: writable || set ? shared.set : undefined, enumerable }
}
