// An ordinary Express app that knows nothing of TypeMap. README.md lists the faults planted in it.
import { randomUUID } from 'node:crypto'
import { fileURLToPath } from 'node:url'
import cookieParser from 'cookie-parser'
import express from 'express'
import session from 'express-session'
import { passport } from './auth.js'
import { errorPage, requestId } from './middleware.js'
import { account } from './routes/account.js'
import { cart } from './routes/cart.js'
import { products } from './routes/products.js'
import { reviews } from './routes/reviews.js'

const app = express()
const secret = randomUUID()

app.use(express.static(fileURLToPath(new URL('public', import.meta.url))))
app.use(requestId)
app.use(cookieParser(secret))
app.use(session({ secret, resave: false, saveUninitialized: false }))
app.use(passport.session())
app.use('/reviews', reviews)
app.use(express.json())
app.use('/account', account)
app.use('/products', products)
app.use('/cart', cart)
app.use(errorPage)

const server = app.listen(process.env.PORT ?? 3000, '127.0.0.1', (error) => {
  if (error) throw error
  console.log(`The shop is at http://127.0.0.1:${server.address().port}/`)
})
