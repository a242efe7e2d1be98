import { key } from 'typemap-devtools'
import { before, extract, pipeline, Rejection } from 'typemap-devtools/pipeline'
import { z } from 'zod'

export interface Account {
  readonly name: string
  readonly isAdmin: boolean
}

interface Note {
  readonly id: number
  readonly title: string
  readonly author: string
}

/** Hono's bearer middleware finds the account, and the mount passes it in. */
export const account = key('account').of<Account>()
const note = key('note').of<Note>()

const notes = extract.state((state: { notes: Map<number, Note> }) => state.notes)
const noteId = extract.path(z.object({ id: z.coerce.number().int() }))
const paging = extract.query(z.object({ limit: z.coerce.number().int().positive().default(20) }))
const draft = extract.json(z.object({ title: z.string().min(1) }))

const loadNote = before(
  { name: 'loadNote', extract: [notes, noteId], provides: [note] },
  ({ extensions }, all, { id }) => {
    const found = all.get(id)
    if (!found) throw new Rejection(404, `There is no note ${id}.`)
    extensions.set(note, found)
  },
)

const adminsOnly = before({ name: 'adminsOnly', requires: [account] }, ({ extensions }) => {
  if (!extensions.get(account).isAdmin) throw new Rejection(403, 'Only admins may do this.')
})

const api = pipeline({
  name: 'notes',
  state: { notes: new Map<number, Note>(), lastId: 0 },
  requires: [account],
})

export const listNotes = api.handle([notes, paging], (all, { limit }) =>
  Response.json([...all.values()].slice(0, limit)),
)

export const createNote = api.handle(
  [extract.extension(account), draft],
  ({ name }, { title }, { state }) => {
    const created = { id: ++state.lastId, title, author: name }
    state.notes.set(created.id, created)
    return Response.json(created, { status: 201 })
  },
)

export const showNote = api.use(loadNote).handle([extract.extension(note)], (found) => Response.json(found))

export const deleteNote = api
  .use(adminsOnly)
  .use(loadNote)
  .handle([notes, extract.take(note)], (all, { id }) => {
    all.delete(id)
    return new Response(null, { status: 204 })
  })
