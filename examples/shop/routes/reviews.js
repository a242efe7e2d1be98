import { Router } from 'express'

function postReview(req, res) {
  const author = req.user?.username ?? 'a guest'
  res.status(201).json({ author, stars: req.body.stars })
}

export const reviews = Router()
reviews.post('/', postReview)
