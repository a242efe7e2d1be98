// A page that records itself: its loader needs what a middleware of another route provides.
import 'typemap-devtools/register'
import { createContext, createMemoryRouter } from 'react-router'
import { instrument } from 'typemap-devtools/react-router'

const userContext = createContext()

function signIn({ context }) {
  context.set(userContext, { name: 'ada' })
}

function loadProfile({ context }) {
  return context.get(userContext).name
}

const routes = [
  { path: '/home', middleware: [signIn], loader: loadProfile },
  { path: '/profile', loader: loadProfile },
]
instrument(routes)

const router = createMemoryRouter(routes, { initialEntries: ['/home'] })
await router.navigate('/home')
await router.navigate('/profile')
