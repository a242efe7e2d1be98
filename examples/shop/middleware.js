import { randomUUID } from 'node:crypto'

export function requestId(req, res, next) {
  req.id = randomUUID().slice(0, 8)
  res.on('finish', () => console.log(`${req.id} ${req.method} ${req.originalUrl} ${res.statusCode}`))
  next()
}

export function errorPage(error, req, res, _next) {
  res.status(error.status ?? 500).json({ error: error.message, request: req.id })
}
