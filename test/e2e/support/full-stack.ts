import { fileURLToPath } from 'node:url'
import { request } from '@playwright/test'

export const APPS = fileURLToPath(new URL('../apps', import.meta.url))

/** A refused edit, a login, and two edits that go through. */
export async function visitFullStack(url: URL): Promise<void> {
  const client = await request.newContext({ baseURL: url.href })
  const edit = { data: { title: 'Tea' } }
  await client.put('/posts/1', edit)
  await client.post('/login', { form: { username: 'ada', password: 'tea-for-two' } })
  await client.put('/posts/2', edit)
  await client.put('/posts/3?tenant=globex', edit)
  await client.dispose()
}
