import { setTimeout as sleep } from 'node:timers/promises'
import type { CDPSession } from '@playwright/test'

const PATIENCE_MS = 120_000

/**
 * A DevTools window or a frame in it, driven by bare protocol commands. Playwright would have the browser copy
 * every WebSocket message to it, which costs the panel more than its own work.
 */
export class Target {
  readonly #browser: CDPSession
  readonly #sessionId: string
  readonly #pending = new Map<number, (reply: { result: unknown; error?: Error }) => void>()
  #sent = 0

  private constructor(browser: CDPSession, sessionId: string) {
    this.#browser = browser
    this.#sessionId = sessionId
    browser.on('Target.receivedMessageFromTarget', (event) => {
      const reply = JSON.parse(event.message)
      if (event.sessionId === sessionId) this.#pending.get(reply.id)?.(reply)
    })
  }

  static async attach(browser: CDPSession, url: RegExp): Promise<Target> {
    const { targetId } = await until(async () => {
      const { targetInfos } = await browser.send('Target.getTargets')
      return targetInfos.find((info) => url.test(info.url))
    })
    const { sessionId } = await browser.send('Target.attachToTarget', { targetId, flatten: false })
    return new Target(browser, sessionId)
  }

  send<Result>(method: string, params: object = {}): Promise<Result> {
    const id = ++this.#sent
    const message = JSON.stringify({ id, method, params })
    return new Promise((resolve, reject) => {
      this.#pending.set(id, ({ result, error }) => (error ? reject(error) : resolve(result as Result)))
      this.#browser.send('Target.sendMessageToTarget', { sessionId: this.#sessionId, message }).catch(reject)
    })
  }

  /** Gives nothing when `run` throws. */
  async evaluate<Result>(run: () => Result): Promise<Result | undefined> {
    // The compiler of this file wraps named functions in a helper of its own.
    const expression = `(__name => (${run})())(fn => fn)`
    const { result } = await this.send<{ result: { value?: Result } }>('Runtime.evaluate', {
      expression,
      returnByValue: true,
    })
    return result.value
  }

  async click(x: number, y: number): Promise<void> {
    for (const type of ['mousePressed', 'mouseReleased']) {
      await this.send('Input.dispatchMouseEvent', { type, x, y, button: 'left', clickCount: 1 })
    }
  }

  async type(text: string): Promise<void> {
    for (const key of text) await this.send('Input.dispatchKeyEvent', { type: 'keyDown', key, text: key })
  }
}

export async function until<Result>(look: () => Promise<Result | undefined | false>): Promise<Result> {
  for (const end = Date.now() + PATIENCE_MS; Date.now() < end; await sleep(200)) {
    const result = await look()
    if (result) return result
  }
  throw new Error(`Gave up waiting for ${look}`)
}
