import { functionName } from '../../recorder/inert.ts'
import type { Recorder } from '../../recorder/recorder.ts'
import { type ModulePatch, withExports } from '../core/adapter.ts'
import { beingMounted, mountAs } from '../core/authorship.ts'
import { mountedArguments, type Place } from '../core/mounted-arguments.ts'
import { settle } from '../core/settle.ts'
import { type AnyFunction, afterMethods, wrapFunction, wrapMethods } from '../core/wrap.ts'
import { Guards } from './guards.ts'
import type { Activation, Decorator, Guard, Provider, Registration } from './internals.ts'

type Classes = Record<string, { prototype: object } | undefined>

/** NestJS mounts wrappers of its own on Express or Fastify. These tell what each stands for, and what it runs. */
export function nestPatches(recorder: Recorder): ModulePatch[] {
  const guards = new Guards(recorder)
  return [...middlewarePatches(recorder), ...controllerPatches(recorder, guards), ...guardPatches(guards)]
}

function middlewarePatches(recorder: Recorder): ModulePatch[] {
  const places = new WeakMap<object, Place>()
  /** By the class that Nest makes of a middleware. */
  const originals = new WeakMap<object, AnyFunction>()
  return [
    inCore('middleware/builder.js', 'MiddlewareBuilder', (builder) =>
      afterMethods(builder, ['apply'], (_self, args) => {
        const mount = recorder.sites.ofCaller()
        for (const { fn, argument } of mountedArguments(args)) places.set(fn, { mount, argument })
      }),
    ),
    inCore('middleware/utils.js', undefined, (utils) =>
      afterMethods<unknown, object>(utils, ['mapToClass'], (_self, [given], made) =>
        originals.set(made, given as AnyFunction),
      ),
    ),
    inCore('middleware/middleware-module.js', 'MiddlewareModule', (module) =>
      wrapMethods<unknown, [Provider]>(module, ['bindHandler'], (_self, [{ metatype }], proceed) =>
        mountAs(() => {
          const given = originals.get(metatype) ?? (metatype as AnyFunction)
          const fn = given.prototype?.use ?? given
          return { ...places.get(given), fn, name: functionName(given), isMiddleware: true }
        }, proceed),
      ),
    ),
  ]
}

function controllerPatches(recorder: Recorder, guards: Guards): ModulePatch[] {
  function blame(error: unknown): void {
    const span = recorder.scope()?.span
    if (!span) return
    guards.noteFailure(span, error)
    span.trace.leave(span, 'error', error)
  }

  return [
    inCore('router/router-explorer.js', 'RouterExplorer', (explorer) =>
      wrapMethods<unknown, Registration>(explorer, ['applyCallbackToRouter'], (_self, args, proceed) =>
        mountAs(() => {
          const [server, { targetCallback, methodName }, controller] = args
          guards.carrier = server.getType?.() === 'fastify' ? 'request' : 'req'
          return { fn: targetCallback, name: `${controller.name}.${methodName}`, children: [] }
        }, proceed),
      ),
    ),
    inCore('router/router-proxy.js', 'RouterProxy', (proxy) =>
      wrapMethods<unknown, [AnyFunction]>(proxy, ['createProxy'], (_self, args, proceed) => {
        args[0] = wrapFunction(args[0], (_target, _call, run) =>
          settle(run, { returned: () => {}, threw: blame }),
        )
        return proceed()
      }),
    ),
  ]
}

function guardPatches(guards: Guards): ModulePatch[] {
  return [
    {
      name: '@nestjs/common',
      commonJs: 'decorators/core/use-guards.decorator.js',
      patch: (exports: { UseGuards: (...given: unknown[]) => Decorator }) =>
        withExports(exports, { UseGuards: guards.watchDecorator(exports.UseGuards) }),
    },
    inCore('application-config.js', 'ApplicationConfig', (config) => {
      afterMethods(config, ['useGlobalGuards'], (_self, given) => guards.noteGlobal(given))
      afterMethods(config, ['addGlobalGuard'], (_self, [guard]) => guards.noteProvided(guard))
    }),
    inCore('guards/guards-context-creator.js', 'GuardsContextCreator', (creator) =>
      afterMethods<unknown, Guard[]>(creator, ['create'], (_self, [controller, method], found) => {
        const route = beingMounted()
        if (route?.fn !== method) return
        route?.children?.push(...guards.stepsOf(found, controller as object, route.fn).map(({ id }) => id))
      }),
    ),
    inCore('guards/guards-consumer.js', 'GuardsConsumer', (consumer) =>
      wrapMethods<unknown, Activation>(consumer, ['tryActivate'], (_self, args, proceed) =>
        guards.activate(args, proceed),
      ),
    ),
  ]
}

/** `apply` gets the prototype of the class `name`, or without a name the file's exports. */
function inCore(file: string, name: string | undefined, apply: (owner: object) => void): ModulePatch {
  return {
    name: '@nestjs/core',
    commonJs: file,
    patch(exports: Classes): undefined {
      const owner = name ? exports[name]?.prototype : exports
      if (owner) apply(owner)
    },
  }
}
