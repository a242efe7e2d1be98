import { createContext, Link, Outlet, useLoaderData } from 'react-router'

const session = createContext()
const theme = createContext('light')

async function restoreSession({ context }) {
  const name = await Promise.resolve(localStorage.getItem('member') ?? 'reader')
  context.set(session, { name })
}

function countVisit({ context }) {
  sessionStorage.setItem('last visitor', context.get(session).name)
}

async function loadLoans({ context }) {
  const response = await fetch('/api/loans', { headers: { 'x-member': context.get(session).name } })
  return { titles: await response.json(), theme: context.get(theme) }
}

function Layout() {
  return (
    <main>
      <nav>
        <Link to="/loans">Loans</Link> · <Link to="/fines">Fines</Link>
      </nav>
      <Outlet />
    </main>
  )
}

function Loans() {
  const { titles } = useLoaderData()
  return (
    <ul>
      {titles.map((title) => (
        <li key={title}>{title}</li>
      ))}
    </ul>
  )
}

export const routes = [
  {
    path: '/',
    element: <Layout />,
    hydrateFallbackElement: <p>Loading…</p>,
    children: [
      { path: 'loans', middleware: [restoreSession, countVisit], loader: loadLoans, element: <Loans /> },
      // A planted fault: the two are in the wrong order.
      { path: 'fines', middleware: [countVisit, restoreSession], errorElement: <p>Something went wrong.</p> },
    ],
  },
]
