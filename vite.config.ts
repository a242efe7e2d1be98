import { crx } from '@crxjs/vite-plugin'
import react from '@vitejs/plugin-react'
import { defineConfig, type UserConfig } from 'vite'
import manifest from './manifest.json' with { type: 'json' }

const extension: UserConfig = {
  plugins: [react(), crx({ manifest })],
  build: {
    outDir: 'dist/extension',
    // crxjs only finds the pages that the manifest names, and the panel is opened from code.
    rolldownOptions: { input: { panel: 'panel/index.html' } },
  },
}

// One CommonJS file loads fastest, and `--require` leaves the app's own module system as it is.
const register: UserConfig = {
  publicDir: false,
  build: {
    ssr: 'src/register.ts',
    target: 'node20',
    outDir: 'dist',
    emptyOutDir: false,
    rolldownOptions: { output: { format: 'cjs', entryFileNames: 'register.cjs', strict: true } },
  },
}

export default defineConfig(({ mode }) => (mode === 'register' ? register : extension))
