import { Router } from 'express'
import { passport, requireLogin } from '../auth.js'

function showAccount(req, res) {
  res.json({ username: req.user.username })
}

function loadWishlist(req, res, next) {
  res.locals.wishlist = [...req.user.wishes]
  next()
}

function showWishlist(req, res) {
  res.json({ wishlist: req.wishlist.join(', ') })
}

export const account = Router()
account.post('/login', passport.authenticate('local'), showAccount)
account.get('/', requireLogin, showAccount)
account.get('/wishlist', requireLogin, loadWishlist, showWishlist)
