// Each of these runs in the browser by itself, so it can use nothing else in this file.

export interface Readings {
  /** Only tasks of 50 ms and more are reported. */
  tasks: number[]
  nodes: number
  /** From the press on a row to the end of the frame that shows it. */
  selections: number[]
}

declare global {
  var readings: Readings
}

export function findOurTab(): [x: number, y: number] | undefined {
  const within = (root: ParentNode): Element[] =>
    [...root.querySelectorAll('*')].flatMap((node) => [
      node,
      ...(node.shadowRoot ? within(node.shadowRoot) : []),
    ])
  const box = within(document)
    .find(({ role, ariaLabel }) => role === 'tab' && ariaLabel === 'TypeMap')
    ?.getBoundingClientRect()
  return box && [box.x + 10, box.y + 10]
}

export function startReading(): boolean {
  if (!document.querySelector('main')) return false
  globalThis.readings = { tasks: [], nodes: 0, selections: [] }
  new PerformanceObserver((list) =>
    readings.tasks.push(...list.getEntries().map(({ duration }) => duration)),
  ).observe({
    type: 'longtask',
  })
  setInterval(() => {
    const walker = document.createTreeWalker(document)
    let nodes = 0
    while (walker.nextNode()) nodes++
    readings.nodes = Math.max(readings.nodes, nodes)
  }, 500)
  // The event's own time counts the wait for the main thread too. React draws a press before the next frame.
  addEventListener(
    'pointerdown',
    ({ target, timeStamp }) => {
      if (!(target as Element).closest('[role="option"]')) return
      const painted = new MessageChannel()
      painted.port1.onmessage = () => readings.selections.push(performance.now() - timeStamp)
      requestAnimationFrame(() => painted.port2.postMessage(null))
    },
    { capture: true },
  )
  return true
}

export function takeReadings(): Readings {
  const taken = readings
  readings = { tasks: [], nodes: 0, selections: [] }
  return taken
}

export function countRequests(): number {
  return Number(document.querySelector('[role="option"]')?.ariaSetSize ?? 0)
}
