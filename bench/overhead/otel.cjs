// OpenTelemetry's usual instrumentation, with an exporter that throws its spans away and so costs nothing.
const { FastifyOtelInstrumentation } = require('@fastify/otel')
const { ExpressInstrumentation } = require('@opentelemetry/instrumentation-express')
const { HttpInstrumentation } = require('@opentelemetry/instrumentation-http')
const { KoaInstrumentation } = require('@opentelemetry/instrumentation-koa')
const { BatchSpanProcessor, NodeTracerProvider } = require('@opentelemetry/sdk-trace-node')

const exporter = { export: (_spans, done) => done({ code: 0 }), shutdown: async () => {} }
new NodeTracerProvider({ spanProcessors: [new BatchSpanProcessor(exporter)] }).register()

new HttpInstrumentation()
new ExpressInstrumentation()
new KoaInstrumentation()
new FastifyOtelInstrumentation({ registerOnInitialization: true })
globalThis.honoTracing = require('@hono/otel').httpInstrumentationMiddleware()
