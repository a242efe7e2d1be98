import { beforeEach, describe, expect, it } from 'vitest'
import { mostTellingTouch } from '../../panel/flow/flow.ts'
import { markTowards } from '../../panel/flow/navigation.ts'
import type { Touch } from '../../panel/flow/touches.ts'
import { rowTitle } from '../../panel/flow/wording.ts'
import { TraceBuilder } from './trace-builder.ts'

let request: TraceBuilder

beforeEach(() => {
  request = new TraceBuilder()
})

const rowTitles = (): string[] => request.flow().rows.map(rowTitle)
const shownKeys = (): string[] => request.flow().lanes.map(({ label }) => label)

describe('rows', () => {
  it('indents the steps of a router, and keeps those that never ran in their places', () => {
    const router = request.step('/notes', { kind: 'router' })
    request.step('tenant', { parent: router })
    request.step('express.json', { outcome: 'unreached' })
    request.step('errorPage')

    expect(request.flow().rows).toMatchObject([
      { name: '/notes', depth: 0 },
      { name: 'tenant', depth: 1 },
      { name: 'express.json', depth: 0 },
      { name: 'errorPage', depth: 0 },
    ])
  })

  it('gives a route and its only handler one row', () => {
    const route = request.step('POST /notes', { kind: 'route' })
    request.step('createNote', { parent: route })
    request.access('miss', 'req.body')

    const { rows, touches } = request.flow()
    expect(rows).toMatchObject([{ route: 'POST /notes', name: 'createNote', depth: 0 }])
    expect(touches[0]?.row).toBe(rows[0])
  })

  it('gives a route with several steps a row of its own', () => {
    const route = request.step('POST /notes', { kind: 'route' })
    request.step('requireLogin', { parent: route })
    request.step('createNote', { parent: route })

    expect(rowTitles()).toEqual(['POST /notes', 'requireLogin', 'createNote'])
  })

  it('puts a late write under the step that was running at the time', () => {
    const loadUser = request.step('loadUser')
    request.step('guard')
    request.access('insert', 'req.user', { span: loadUser, phase: 'late' })
    request.step('handler')

    expect(rowTitles()).toEqual(['loadUser', 'guard', 'loadUser (late)', 'handler'])
  })

  it('puts the way out below every step, in one row for each', () => {
    const logger = request.step('logger')
    request.step('notFound', { outcome: 'unreached' })
    request.access('get', 'req.id', { span: logger, phase: 'out' })
    request.access('miss', 'req.user', { span: logger, phase: 'out' })

    expect(rowTitles()).toEqual(['logger', 'notFound', 'logger (way out)'])
  })

  it('has a row for what happened before the first step', () => {
    request.access('insert', 'req.id', { span: undefined })
    request.step('handler')

    expect(rowTitles()).toEqual(['outside any step', 'handler'])
  })
})

describe('lanes', () => {
  it('draws one line for each value, from its write to its overwrite or last read', () => {
    request.step('fromHost')
    request.access('insert', 'req.tenant', { value: 'acme' })
    request.step('fromUser')
    request.access('overwrite', 'req.tenant', { value: 'globex' })
    request.step('handler')
    request.access('get', 'req.tenant')
    request.step('errorPage')

    const { lanes, touches } = request.flow()
    expect(lanes[0]?.lines).toMatchObject([
      { top: 0, bottom: 1 },
      { top: 1, bottom: 2 },
    ])
    expect(touches.map(({ replaced, value }) => [replaced, value])).toEqual([
      [undefined, 'acme'],
      ['acme', 'globex'],
      [undefined, 'globex'],
    ])
  })

  it('ends a line where the value is removed', () => {
    request.step('login')
    request.access('insert', 'req.user', { value: 'demo' })
    request.step('logout')
    request.access('remove', 'req.user')
    request.step('handler')
    request.access('miss', 'req.user')

    const { lanes, touches } = request.flow()
    expect(lanes[0]?.lines).toMatchObject([{ top: 0, bottom: 1 }])
    expect(touches.map(({ value }) => value)).toEqual(['demo', 'demo', undefined])
  })

  it('does not join a write to a read that found another request’s value', () => {
    request.step('exposeViewer')
    request.access('insert', 'app.locals.viewer', { value: 'buyer' })
    for (const reader of ['listOrders', 'render']) {
      request.step(reader)
      request.access('get', 'app.locals.viewer', { value: 'seller', from: { trace: 'other' } })
    }

    expect(request.flow().lanes[0]?.lines).toMatchObject([
      { top: 0, bottom: 0 },
      { top: 1, bottom: 2 },
    ])
  })

  it('treats null as a value', () => {
    request.step('logout')
    request.access('insert', 'req.user', { value: 'demo' })
    request.access('overwrite', 'req.user', { value: null })
    request.access('get', 'req.user')

    expect(request.flow().touches.at(-1)?.value).toBeNull()
  })

  it('shows a create-if-absent as a write, unless its miss is at fault', () => {
    request.step('cookies')
    const miss = request.access('miss', 'req.cookies')
    const write = request.access('insert', 'req.cookies')
    expect(request.flow().lanes[0]?.marks).toMatchObject([{ index: write }])

    request.blame('missing', miss)
    expect(request.flow().lanes[0]?.marks).toMatchObject([{ index: miss }])
  })

  it('tells apart one key on two holders', () => {
    request.step('handler')
    request.access('insert', 'TypeMap.user')
    request.access('miss', 'TypeMap.user', { holder: 1 })

    expect(request.flow().lanes.map(({ distinction }) => distinction)).toEqual(['TypeMap 1', 'TypeMap 2'])
  })
})

describe('arrows', () => {
  it('leads from a writer that never ran to its reader', () => {
    request.step('createNote')
    const miss = request.access('miss', 'req.body')
    request.blame('ordering', miss, request.step('express.json', { outcome: 'unreached' }))

    expect(request.flow().lanes[0]?.arrows).toMatchObject([
      { reader: { index: miss }, from: 1, wasWritten: false },
    ])
  })

  it('leads from the late write, not from the step that made it', () => {
    const loadCart = request.step('loadCart')
    request.step('checkOut')
    request.blame('race', request.access('miss', 'req.cart'), loadCart)
    request.access('insert', 'req.cart', { span: loadCart, phase: 'late' })

    expect(request.flow().lanes[0]?.arrows).toMatchObject([{ from: 2, wasWritten: true }])
  })

  it('draws none to an overwrite', () => {
    const first = request.step('fromHost')
    request.access('insert', 'req.tenant')
    request.step('fromUser')
    request.blame('overwrite', request.access('overwrite', 'req.tenant'), first)

    expect(request.flow().lanes[0]?.arrows).toEqual([])
  })
})

describe('folding', () => {
  it('folds what only its own library used, and keeps what the app used', () => {
    request.step('session', { package: 'express-session' })
    request.access('insert', 'req.sessionStore')
    request.access('get', 'req.sessionStore')
    request.access('insert', 'req.session')
    request.step('handler')
    request.access('get', 'req.session')

    expect(shownKeys()).toEqual(['req.session'])
  })

  it('drops a row that held only folded keys, and closes the gap', () => {
    const morgan = request.step('morgan', { package: 'morgan' })
    request.access('insert', 'req._startAt', { span: morgan, phase: 'late' })
    request.step('handler')
    request.access('miss', 'req.user')

    expect(rowTitles()).toEqual(['morgan', 'handler'])
    expect(request.flow()).toMatchObject({ internalKeys: 1, touches: [{ level: 1 }] })
    expect(request.flow({ showsAllKeys: true }).touches).toMatchObject([{ level: 1 }, { level: 2 }])
  })

  it('keeps what one library hands to another', () => {
    request.step('session', { package: 'express-session' })
    request.access('insert', 'req.session')
    request.step('passport.session', { package: 'passport' })
    request.access('get', 'req.session')

    expect(shownKeys()).toEqual(['req.session'])
  })

  it('keeps the look-alike that a reader was after', () => {
    const jwt = request.step('expressjwt', { package: 'express-jwt' })
    request.access('insert', 'req.auth')
    request.step('handler')
    const miss = request.access('miss', 'req.user')
    expect(shownKeys()).toEqual(['req.user'])

    request.blame('wrong-key', miss, jwt)
    expect(shownKeys()).toEqual(['req.auth', 'req.user'])
  })
})

describe('selection', () => {
  beforeEach(() => {
    request.step('auth')
    request.access('insert', 'req.user')
    request.step('handler')
    request.access('get', 'req.user')
    request.access('miss', 'req.body')
  })

  it('starts on the access at fault, or else on a write that was read', () => {
    expect(mostTellingTouch(request.flow())?.index).toBe(0)
    request.blame('missing', 2)
    expect(mostTellingTouch(request.flow())?.index).toBe(2)
  })

  it.each([
    ['ArrowDown', 0, 1],
    ['ArrowUp', 1, 0],
    ['ArrowRight', 0, 2],
    ['ArrowLeft', 2, 1],
    ['ArrowLeft', 0, undefined],
    ['Enter', 0, undefined],
  ])('%s leads from access %i to %s', (key, from, to) => {
    const { touches, lanes } = request.flow()
    expect(markTowards(key, touches[from] as Touch, lanes)?.index).toBe(to)
  })
})
