import './sources/configure-zod.ts'
import { createRoot } from 'react-dom/client'
import { App } from './App.tsx'
import { onShortcut } from './shortcuts.ts'
import { connect } from './sources/connect.ts'
import { host } from './sources/current-host.ts'

addEventListener('keydown', onShortcut)
void connect(host)
createRoot(document.getElementById('root') as HTMLElement).render(<App />)
