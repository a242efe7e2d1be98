import { join } from 'node:path'
import { describe, expect, test } from 'vitest'
import { node, ROOT } from '../support/project.ts'
import { lineOf, record } from '../support/record.ts'

const TSX = [join(ROOT, 'node_modules/tsx/dist/cli.mjs'), 'app.ts']
const TSCONFIG = JSON.stringify({ compilerOptions: { experimentalDecorators: true } })
const PLATFORMS = [
  { platform: 'express', adapter: 'ExpressAdapter', request: 'req', raw: 'req' },
  { platform: 'fastify', adapter: 'FastifyAdapter', request: 'request', raw: 'request.raw' },
]

const GUARDS = `
  require('passport').use('header', {
    authenticate(this: any, { headers }: any) {
      headers.role ? this.success({ role: headers.role }) : this.fail()
    },
  })
  class MemberGuard {
    canActivate(context: any) {
      const request = context.switchToHttp().getRequest()
      request.user = { role: request.headers.role }
      return true
    }
  }
  class RolesGuard {
    canActivate(context: any) {
      return context.switchToHttp().getRequest().user.role === 'admin'
    }
  }`

const as = (role: string, path = '/') => [path, { headers: { role } }]

describe.each(PLATFORMS)('NestJS on $platform', ({ platform, adapter, request, raw }) => {
  /** `code` declares `Notes`, a controller, and may declare `providers` and `configure`. */
  async function recordNest(code: string, visits: unknown[] = [as('admin')], setUp = '') {
    const source = `
      import 'reflect-metadata'
      import * as common from '@nestjs/common'
      import { APP_GUARD, NestFactory } from '@nestjs/core'
      import { AuthGuard } from '@nestjs/passport'
      import { ${adapter} } from '@nestjs/platform-${platform}'
      import { serve } from './serve.cjs'
      const { Controller, Get, Injectable, Module, Req, UseGuards } = common
      ${GUARDS}
      ${code}
      @Module({ controllers: [Notes], providers: typeof providers === 'object' ? providers : [] })
      class AppModule {
        configure(consumer: any) {
          if (typeof mountMiddleware === 'function') mountMiddleware(consumer)
        }
      }
      NestFactory.create(AppModule, new ${adapter}(), { logger: false }).then(async (app: any) => {
        ${setUp}
        await app.init()
        await app.getHttpAdapter().getInstance().ready?.()
        await serve(app.getHttpServer(), ${JSON.stringify(visits)})
      })`
    const recording = await record(
      { 'app.ts': source, 'tsconfig.json': TSCONFIG, 'package.json': '{}' },
      { args: TSX },
    )
    const faults = recording.findings.map(({ kind, key, sites: [{ line }] }) => [kind, key, line])
    const fixes = recording.findings.map(({ fix }) => fix.replace(/ \(app\.ts:\d+\)/g, ''))
    return { ...recording, faults, fixes, blamed: source.includes('// blame') && lineOf(source, 'blame') }
  }

  test('middleware and methods go by their own names and lines', async () => {
    const { requests, faults, fixes, blamed } = await recordNest(
      `
      class AuditMiddleware {
        use(req: any, _res: unknown, next: () => void) {
          if (req.originalUrl === '/audited') req.audit = req.tenant.id
          next()
        }
      }
      function findTenant(req: any, _res: unknown, next: () => void) {
        req.tenant = { id: 1 }
        next()
      }
      @Controller()
      class Notes {
        @Get(['', 'audited'])
        list(@Req() ${request}: any) {
          return [${raw}.tenant.id]
        }
      }
      function mountMiddleware(consumer: any) {
        consumer.apply(AuditMiddleware, findTenant).forRoutes(Notes) // blame
      }`,
      ['/', '/audited'],
    )
    expect(requests[0].flow).toEqual(
      expect.arrayContaining([`findTenant insert ${raw}.tenant`, `Notes.list get ${raw}.tenant`]),
    )
    expect(faults).toEqual([['ordering', `${raw}.tenant`, blamed]])
    expect(fixes).toEqual(['Move findTenant before AuditMiddleware.'])
  })

  test.each([
    {
      fault: 'in one list',
      method: '@UseGuards(RolesGuard, MemberGuard) // blame',
      fix: 'Move MemberGuard before RolesGuard.',
    },
    {
      fault: "behind Passport's guard",
      method: "@UseGuards(RolesGuard, AuthGuard('header')) // blame",
      fix: 'Move AuthGuard before RolesGuard.',
    },
    {
      fault: 'in stacked decorators',
      method: '@UseGuards(MemberGuard) // blame\n@UseGuards(RolesGuard)',
      fix: 'List MemberGuard before RolesGuard in one @UseGuards(): of several, the lowest runs first.',
    },
    {
      fault: 'on the controller and its method',
      controller: '@UseGuards(RolesGuard)',
      method: '@UseGuards(MemberGuard) // blame',
      fix: expect.stringMatching(
        /^Make MemberGuard a controller guard, before RolesGuard: global guards run first/,
      ),
    },
    {
      fault: 'in a provider and on the controller',
      providers: '[{ provide: APP_GUARD, useClass: RolesGuard }]',
      controller: '@UseGuards(MemberGuard) // blame',
      fix: expect.stringMatching(/^Make MemberGuard a global guard, before RolesGuard/),
    },
    {
      fault: 'given to the app',
      setUp: 'app.useGlobalGuards(new RolesGuard(), new MemberGuard()) // blame',
      fix: 'Move MemberGuard before RolesGuard.',
    },
  ])(
    'guards in the wrong order $fault',
    async ({ providers = '[]', controller = '', method = '', setUp, fix }) => {
      const code = `
      const providers = ${providers}
      ${controller}
      @Controller()
      class Notes {
        ${method}
        @Get() list() {}
      }`
      const { faults, fixes, blamed } = await recordNest(code, undefined, setUp)
      expect(faults).toEqual([['ordering', `${request}.user`, blamed]])
      expect(fixes).toEqual([fix])
    },
  )

  test('a guard that only other methods have is named, though they never ran', async () => {
    const { findings, faults, fixes, blamed } = await recordNest(`
      @Controller()
      class Notes {
        @Get() list(@Req() req: any) { return req.user.role }
        @UseGuards(MemberGuard) // blame
        @Get('own') own() {}
        @UseGuards(MemberGuard) @Get('shared') shared() {}
      }`)
    expect(faults).toEqual([['out-of-scope', `${request}.user`, blamed]])
    expect(findings[0].message).toMatch(/is mounted on other routes only, such as GET \/own\.$/)
    expect(fixes).toEqual(['Mount MemberGuard for GET / as well.'])
  })

  test.each([
    ['req.user.role', 'error'],
    ["req.user?.role ?? 'guest'", 'warning'],
  ])('what runs before all guards cannot read %s', async (read, severity) => {
    const audit = `function audit(req: any, _res: unknown, next: () => void) { console.log(${read}); next() }`
    const { fixes, findings } = await recordNest(
      `
      @Controller()
      class Notes {
        @UseGuards(MemberGuard) @Get() list(@Req() req: any) { return req.user.role }
      }
      ${audit}`,
      undefined,
      platform === 'express'
        ? 'app.use(audit)'
        : "app.getHttpAdapter().getInstance().addHook('onRequest', audit)",
    )
    expect(findings.map((finding) => finding.severity)).toEqual([severity])
    expect(fixes).toEqual([
      'Make audit an interceptor, or a guard after MemberGuard: all middleware runs before any guard.',
    ])
  })

  test('a guard that lets a request pass without writing is named', async () => {
    const { findings, fixes } = await recordNest(`
      class SignedIn extends AuthGuard('header') {
        canActivate() { return true }
      }
      @Controller()
      class Notes {
        @UseGuards(SignedIn) @Get() list(@Req() req: any) { return req.user.role }
      }`)
    expect(findings.map(({ message }) => message)).toEqual([
      `Notes.list reads ${request}.user, but SignedIn handed on without writing it for this request.`,
    ])
    expect(fixes).toEqual(['Guard the read, or have SignedIn always write it.'])
  })

  test('guards of every kind pass, refuse and fail as they do unrecorded, with no finding', async () => {
    const paths = ['/', '/public', '/optional', '/scoped', '/observed', '/composed']
    const { stdout, cwd, findings, requests } = await recordNest(
      `
      class SignedIn extends AuthGuard('header') {
        canActivate(context: any) {
          return context.getHandler().name === 'open' || super.canActivate(context)
        }
      }
      class Optional extends AuthGuard('header') {
        handleRequest(_error: unknown, user: any) { return user || undefined }
      }
      class AdminOnly {
        async canActivate(context: any) { return context.switchToHttp().getRequest().user?.role === 'admin' }
      }
      @Injectable({ scope: common.Scope.REQUEST })
      class Scoped {
        #asked = 0
        canActivate() { return ++this.#asked === 1 }
      }
      const observed = { canActivate: (context: any) => require('rxjs').of(Boolean(context.getArgs()[0].headers.role)) }
      const Admin = () => common.applyDecorators(UseGuards(SignedIn, RolesGuard))
      @Controller()
      class Notes {
        @UseGuards(SignedIn, RolesGuard) @Get() list() { return 'list' }
        @UseGuards(SignedIn) @Get('public') open(@Req() req: any) { return req.user?.role ?? 'guest' }
        @UseGuards(Optional, AdminOnly) @Get('optional') optional() { return 'optional' }
        @UseGuards(Scoped) @Get('scoped') scoped() { return 'scoped' }
        @UseGuards(observed) @Get('observed') observed() { return 'observed' }
        @Admin() @UseGuards(SignedIn) @Get('composed') composed() { return 'composed' }
      }
      `,
      paths.flatMap((path) => [as('admin', path), as('reader', path), path]),
    )
    expect(stdout).toBe((await node(TSX, { cwd })).stdout)
    expect(stdout.match(/^\d+/gm)?.join(' ')).toBe(
      '200 403 401 200 200 200 200 403 403 200 200 200 200 200 403 200 403 401',
    )
    expect(findings).toEqual([])
    expect(
      requests.at(-3)?.flow.filter((line) => line.startsWith('SignedIn') && line.endsWith('.user')),
    ).toEqual([`SignedIn insert ${request}.user`, `SignedIn overwrite ${request}.user`])
    expect(
      requests.slice(0, 3).map(({ steps }) => steps.join().match(/(SignedIn|RolesGuard|Notes.list): \w+/g)),
    ).toEqual([
      ['SignedIn: next', 'RolesGuard: next', 'Notes.list: answer'],
      ['SignedIn: next', 'RolesGuard: error', 'Notes.list: error'],
      ['SignedIn: error', 'RolesGuard: skipped', 'Notes.list: error'],
    ])
  })
})
