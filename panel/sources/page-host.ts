import type { Host } from './host.ts'

/** The hub that served this page is the only one that accepts its origin. */
export const pageHost: Host = {
  addresses: () => [location.host],
}
