import { key } from 'typemap-devtools'
import { before, extract, type Job, jobPipeline, middleware, Rejection } from 'typemap-devtools/pipeline'
import { z } from 'zod'

const ATTEMPTS = 3

/** A mail server that is busy the first time it is asked. */
class Mailer {
  #calls = 0

  async send(from: string, to: string): Promise<string> {
    if (this.#calls++ === 0) throw new Error('The mail server is busy.')
    return `sent from ${from} to ${to}`
  }
}

const sender = key('sender').of<string>()

const retry = middleware({ name: 'retry', on: 'job' }, async ({ job }, next) => {
  for (let attempt = 1; ; attempt++) {
    try {
      return await next()
    } catch (error) {
      // A job that was refused will be refused again.
      if (error instanceof Rejection || attempt === ATTEMPTS) throw error
      console.log(`job ${job.id}: trying again`)
    }
  }
})

const tenant = extract.jobMetadata(z.object({ tenant: z.string() }))
const findSender = before(
  { name: 'findSender', on: 'job', extract: [tenant], provides: [sender] },
  ({ extensions }, metadata) => extensions.set(sender, `hello@${metadata.tenant}.example`),
)

const sendWelcome = jobPipeline({ name: 'welcome', state: new Mailer() })
  .use(findSender)
  .use(retry)
  .handle(
    [extract.state<Mailer>(), extract.extension(sender), extract.jobPayload(z.email())],
    (mailer, from, to) => mailer.send(from, to),
  )

const queue: Job[] = [
  { id: 1, payload: 'ada@example.com', metadata: { tenant: 'acme' } },
  { id: 2, payload: 'not an address', metadata: { tenant: 'acme' } },
  { id: 3, payload: 'bob@example.com', metadata: { tenant: 'globex' } },
]

async function work(): Promise<void> {
  for (let job = queue.shift(); job; job = queue.shift()) {
    const result = await sendWelcome(job).catch((error: Error) => `failed: ${error.message}`)
    console.log(`job ${job.id}: ${result}`)
  }
}

await Promise.all([work(), work()])
