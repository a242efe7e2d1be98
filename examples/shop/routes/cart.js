import { Router } from 'express'
import { requireLogin } from '../auth.js'
import { fetchCart } from '../database.js'

function loadCart(req, _res, next) {
  fetchCart(req.user).then((cart) => {
    req.cart = cart
  })
  next()
}

function checkOut(req, res) {
  res.json({ total: req.cart.items.reduce((sum, { price }) => sum + price, 0) })
}

export const cart = Router()
cart.use(requireLogin)
cart.use(loadCart)
cart.post('/checkout', checkOut)
