import { createRoot } from 'react-dom/client'
import { App } from './App.tsx'
import { connect } from './sources/connect.ts'
import { devtoolsHost } from './sources/devtools-host.ts'
import { pageHost } from './sources/page-host.ts'

void connect(globalThis.chrome?.devtools ? devtoolsHost : pageHost)
createRoot(document.getElementById('root') as HTMLElement).render(<App />)
