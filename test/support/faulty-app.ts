import { expressApp } from './express.ts'

/** One misplaced writer with two victims: `rateLimit` copes on every route, and `profile` fails. */
export function faultyApp(more = '', visits = `['/health', '/users/7?tab=all']`) {
  return expressApp(
    `
app.use(function rateLimit(req, res, next) { res.set('limit', req.user ? '100' : '10'); next() })
app.get('/users/:id', function profile(req, res) { res.send(req.user.name) })
${more}
app.use(function loadUser(req, res, next) { req.user = { name: 'Zoë' }; next() })
app.get('/health', (req, res) => res.send(req.user.name))`,
    visits,
  )
}
