/** Whether a response's header adds to what the host's middleware have set, where others replace it. */
export function accumulates(name: string): boolean {
  return name === 'set-cookie' || name === 'vary'
}
