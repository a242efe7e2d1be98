import 'typemap-devtools/register'
import { createRoot } from 'react-dom/client'
import { createBrowserRouter, RouterProvider } from 'react-router'
import { instrument } from 'typemap-devtools/react-router'
import { routes } from './routes.jsx'

const router = createBrowserRouter(instrument(routes))

createRoot(document.getElementById('root')).render(<RouterProvider router={router} />)
