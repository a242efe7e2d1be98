import { parse } from '@babel/parser'
import { expect, test } from 'vitest'
import { hideSecrets, hideSecretsInCode, isSecretName } from '../../src/trace/secrets.ts'

const JWT = 'eyJhbGciOi.eyJzdWIiOi.c2ln'
const KEY_LINE = 'MIIEvQIBADANBgkqhkiG9w0BAQEFAASCBKcwggSjAgEAAoIBAQC7VJTUt9Us8cKj'
const keyOf = (joint: string) =>
  ['-----BEGIN PRIVATE KEY-----', KEY_LINE, '-----END PRIVATE KEY-----'].join(joint)

test('knows a secret name in any spelling', () => {
  const secret = [
    'PASS_WORD',
    'x-api-key',
    'api%5Fkey',
    'Set-Cookie',
    'sessionID',
    'connect.sid',
    'dbPass',
    'user[pin]',
  ]
  expect(secret.filter((name) => !isSecretName(name))).toEqual([])
  expect(['user', 'session', 'auth', 'passport', 'bypass', 'shipping', 'key'].filter(isSecretName)).toEqual(
    [],
  )
})

test.each([
  ['/a?q=1&access_token=§&page=2', 'abc'],
  ['/a?user%5Bpassword%5D=§', 'abc'],
  ['/login?next=/reset?token=§', 'abc'],
  ['/login?next=%2Freset%3Ftoken%3D§', 'abc'],
  ['theme=dark; connect.sid=§; a=b', 's%3Aabc.def'],
  ['/verify/§/done', JWT],
  ['/verify?next=%2F§', JWT],
  ['got bearer §', 'abc123def456'],
  ['postgres://ada:§@db/shop', 'hunter2'],
  ['{"name":"Ada","password":"§","age":3}', String.raw`it's \"x\"`],
  [String.raw`{\"password\":\"§\"}`, 'abc'],
  ['{"pin":§}', '1234'],
  ['Error: wrong password: § for ada', 'hunter2'],
  ['sent Authorization: §', 'Token abc'],
  ['key § loaded', keyOf('\n')],
])('hides the secret in %s', (text, secret) => {
  expect(hideSecrets(text.replace('§', secret))).toBe(text.replace('§', '[redacted]'))
})

test.each([
  '/search?q=token&page=2',
  'Basic authentication is required',
  'JsonWebTokenError: malformed',
  'Invalid token: undefined',
  "Cannot read properties of undefined (reading 'token')",
  '2026-01-02T03:04:05.000Z',
])('leaves %s alone', (text) => {
  expect(hideSecrets(text)).toBe(text)
})

test.each([
  `session({ secret: '§', resave: false })`,
  'const apiKey = `§`',
  `const key = process.env.JWT_SECRET || "§"`,
  `if (req.body.password !== '§') deny()`,
  `headers['x-api-key'] = '§'`,
  `fetch('/v1?api_key=§&page=1')`,
])('hides the literal in %s', (code) => {
  expect(hideSecretsInCode(code.replace('§', 'hunter2'))).toBe(code.replace('§', '[redacted]'))
})

test.each([
  'req.token=read(req);next()',
  'req.auth = { token: req.token }',
  `if (typeof req.token === 'string') c.set('token', 1)`,
  // biome-ignore lint/suspicious/noTemplateCurlyInString: it is source code
  'fetch(`/v1?token=${token}`)',
  `text.startsWith('-----BEGIN PRIVATE KEY-----'); req.user = 1`,
])('leaves the code %s alone', (code) => {
  expect(hideSecretsInCode(code)).toBe(code)
})

test.each([`\`${keyOf('\n')}\``, `'${keyOf('\\n')}'`, `'${keyOf(`\\n' +\n'`)}'`])(
  'hides a private key in code, which keeps its lines and still parses (%#)',
  (literal) => {
    const safe = hideSecretsInCode(`const pem = ${literal}`)
    expect(safe).not.toContain(KEY_LINE.slice(1, 12))
    expect(parse(safe).loc?.end.line).toBe(literal.split('\n').length)
  },
)
