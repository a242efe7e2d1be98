// Serves the app in the file that it is given, and answers each message with what the process has used.
const { once } = require('node:events')

Promise.resolve(require(process.argv[2])).then(async (server) => {
  await once(server.listen(0, '127.0.0.1'), 'listening')
  process.on('message', (message) => {
    if (message === 'memory') globalThis.gc()
    const { user, system } = process.cpuUsage()
    process.send({ cpu: user + system, heap: process.memoryUsage().heapUsed })
  })
  process.on('disconnect', () => process.exit())
  process.send({ port: server.address().port })
})
