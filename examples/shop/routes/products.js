import { Router } from 'express'
import { findCurrency, PRODUCTS } from '../database.js'

function currencyFromQuery(req, _res, next) {
  req.currency = findCurrency(req.query.currency ?? req.cookies.currency)
  next()
}

function currencyFromProfile(req, _res, next) {
  if (req.user) req.currency = findCurrency(req.user.currency)
  next()
}

function listProducts(req, res) {
  const { code, rate } = req.currency
  res.json(PRODUCTS.map(({ name, price }) => `${name}: ${(price * rate).toFixed(2)} ${code}`))
}

export const products = Router()
products.use(currencyFromQuery)
products.use(currencyFromProfile)
products.get('/', listProducts)
