import { attempt } from '../../recorder/guard.ts'
import { functionName } from '../../recorder/inert.ts'
import type { Recorder } from '../../recorder/recorder.ts'
import type { ModulePatch } from '../core/adapter.ts'
import { mountedArguments, type Place } from '../core/mounted-arguments.ts'
import { settle } from '../core/settle.ts'
import { type AnyFunction, afterMethods, wrapFunction, wrapMethods } from '../core/wrap.ts'
import type { Mount, Mounts } from './mounts.ts'

type Classes = Record<string, { prototype: object } | undefined>

interface Provider {
  name: string
  metatype: object
}

/** NestJS mounts wrappers of its own on Express. These tell what each stands for, and what it has caught. */
export function nestPatches(recorder: Recorder, mounts: Mounts): ModulePatch[] {
  const places = new WeakMap<object, Place>()
  /** By the class that Nest makes of a middleware. */
  const originals = new WeakMap<object, AnyFunction>()

  function mountAs(author: () => Mount, proceed: () => unknown): unknown {
    mounts.author = attempt(author)
    const done = (): void => {
      mounts.author = undefined
    }
    return settle(proceed, { returned: done, threw: done })
  }

  function blame(error: unknown): void {
    const span = recorder.scope()?.span
    span?.trace.leave(span, 'error', error)
  }

  const patch = (file: string, name: string | undefined, apply: (owner: object) => void): ModulePatch => ({
    name: '@nestjs/core',
    commonJs: file,
    patch(exports: Classes): undefined {
      const owner = name ? exports[name]?.prototype : exports
      if (owner) apply(owner)
    },
  })

  return [
    patch('middleware/builder.js', 'MiddlewareBuilder', (builder) =>
      afterMethods(builder, ['apply'], (_self, args) => {
        const mount = recorder.sites.ofCaller()
        for (const { fn, argument } of mountedArguments(args)) places.set(fn, { mount, argument })
      }),
    ),
    patch('middleware/utils.js', undefined, (utils) =>
      afterMethods<unknown, object>(utils, ['mapToClass'], (_self, [given], made) =>
        originals.set(made, given as AnyFunction),
      ),
    ),
    patch('middleware/middleware-module.js', 'MiddlewareModule', (module) =>
      wrapMethods<unknown, [Provider]>(module, ['bindHandler'], (_self, [{ metatype }], proceed) =>
        mountAs(() => {
          const given = originals.get(metatype) ?? (metatype as AnyFunction)
          return {
            ...places.get(given),
            fn: given.prototype?.use ?? given,
            name: functionName(given),
            isMiddleware: true,
          }
        }, proceed),
      ),
    ),
    patch('router/router-explorer.js', 'RouterExplorer', (explorer) =>
      wrapMethods<unknown, [unknown, { targetCallback: AnyFunction; methodName: string }, Provider]>(
        explorer,
        ['applyCallbackToRouter'],
        (_self, [, route, controller], proceed) =>
          mountAs(
            () => ({ fn: route.targetCallback, name: `${controller.name}.${route.methodName}` }),
            proceed,
          ),
      ),
    ),
    patch('router/router-proxy.js', 'RouterProxy', (proxy) =>
      wrapMethods<unknown, [AnyFunction]>(proxy, ['createProxy'], (_self, args, proceed) => {
        args[0] = wrapFunction(args[0], (_target, _call, run) =>
          settle(run, { returned: () => {}, threw: blame }),
        )
        return proceed()
      }),
    ),
  ]
}
