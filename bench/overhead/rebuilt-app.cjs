// As in a test suite: an Express app with 100 routes is built anew many times, and gets three requests each time.
const { once } = require('node:events')
const express = require('express')

function build() {
  const app = express().use(express.json(), function identify(req, _res, next) {
    if (req.query.as) req.user = { id: req.query.as }
    next()
  })
  for (let group = 0; group < 10; group++) {
    const router = express.Router()
    for (let route = 0; route < 10; route++) {
      router.get(
        `/${route}`,
        (req, res, next) => (req.user ? next() : res.sendStatus(401)),
        (req, res) => res.json({ owner: req.user.id, team: req.query.crash && req.team.id }),
      )
    }
    app.use(`/${group}`, router)
  }
  return app.use((_error, _req, res, _next) => res.sendStatus(500))
}

async function main(builds) {
  for (let count = 0; count < builds; count++) {
    const server = build().listen(0, '127.0.0.1')
    await once(server, 'listening')
    for (const query of ['', 'as=1', 'as=1&crash=1'])
      await (await fetch(`http://127.0.0.1:${server.address().port}/${count % 10}/0?${query}`)).text()
    server.close().closeAllConnections()
  }
  const { user, system } = process.cpuUsage()
  console.log((user + system) / 1000)
}

main(Number(process.argv[2]))
