import { crx } from '@crxjs/vite-plugin'
import react from '@vitejs/plugin-react'
import { defineConfig, type UserConfig } from 'vite'
import manifest from './manifest.json' with { type: 'json' }

const FRAMEWORKS = ['express', 'koa', 'hono', 'fastify', 'react-router', 'connect']

const extension: UserConfig = {
  plugins: [react(), crx({ manifest })],
  build: {
    outDir: 'dist/extension',
    // It loads from the disk or from loopback.
    chunkSizeWarningLimit: 1000,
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

// Jest and older bundlers need CommonJS. The compiler emits the same entry points as ES modules.
const instrument: UserConfig = {
  publicDir: false,
  build: {
    ssr: true,
    target: 'node20',
    outDir: 'dist/instrument',
    emptyOutDir: false,
    rolldownOptions: {
      input: FRAMEWORKS.map((framework) => `src/instrument/${framework}.ts`),
      output: { format: 'cjs', entryFileNames: '[name].cjs', chunkFileNames: '[name].cjs' },
    },
  },
}

// The recorder tells its own frames from the app's by their file, so in a page too it is one.
const page: UserConfig = {
  publicDir: false,
  build: {
    lib: { entry: 'src/page/recorder.ts', formats: ['es'], fileName: 'recorder' },
    outDir: 'dist/page',
    emptyOutDir: false,
    minify: false,
  },
}

const BUILDS: Record<string, UserConfig | undefined> = { register, instrument, page }

export default defineConfig(({ mode }) => BUILDS[mode] ?? extension)
