import { create } from 'zustand'
import type { HubMessage } from '../../src/trace/protocol.ts'
import type { Connection } from '../sources/hub-client.ts'
import { dropOldest } from './drop-oldest.ts'
import { applyMessage, EMPTY_RECORDING, MAX_TRACES, type Recording } from './recording.ts'

/** What the user picked. Where they picked nothing, the views choose what is most telling. */
export interface Selection {
  traceId?: string
  /** An index into that trace's accesses. */
  access?: number
}

export interface PanelState {
  connection: Connection
  recording: Recording
  /** The ids of the traces that the inspected tab caused. */
  fromTab: ReadonlySet<string>
  filter: string
  selection: Selection
  showsAllKeys: boolean
}

export const usePanel = create<PanelState>(() => ({
  connection: { status: 'searching' },
  recording: EMPTY_RECORDING,
  fromTab: new Set(),
  filter: '',
  selection: {},
  showsAllKeys: false,
}))

const update = usePanel.setState

export function setConnection(connection: Connection): void {
  // Requests from an earlier hub would pass for those of the one that cannot be read.
  update(connection.status === 'incompatible' ? { connection, recording: EMPTY_RECORDING } : { connection })
}

export function receive(message: HubMessage): void {
  update(({ recording }) => ({ recording: applyMessage(recording, message) }))
}

export function markAsFromTab(traceId: string): void {
  update(({ fromTab }) => ({ fromTab: dropOldest(new Set(fromTab).add(traceId), MAX_TRACES) }))
}

/** Definitions and findings stay, because the hub does not send them again for later requests. */
export function clearRequests(): void {
  update(({ recording }) => ({ recording: { ...recording, traces: new Map() }, selection: {} }))
}

export function setFilter(filter: string): void {
  update({ filter })
}

export function select(selection: Selection): void {
  update({ selection })
}

export function toggleAllKeys(): void {
  update(({ showsAllKeys }) => ({ showsAllKeys: !showsAllKeys }))
}
