import passport from 'passport'
import { Strategy as LocalStrategy } from 'passport-local'
import { findCustomer } from './database.js'

passport.use(
  new LocalStrategy((username, password, done) => {
    const customer = findCustomer(username)
    done(null, customer?.password === password && customer)
  }),
)
passport.serializeUser((customer, done) => done(null, customer.username))
passport.deserializeUser((username, done) => done(null, findCustomer(username)))

export { passport }

export function requireLogin(req, res, next) {
  if (req.user) next()
  else res.status(401).json({ error: 'Log in first.' })
}
