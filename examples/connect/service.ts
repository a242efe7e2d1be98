// What `buf generate` would make of a service with one method, so that the example needs no compiler.
import { create, createFileRegistry } from '@bufbuild/protobuf'
import type { GenService } from '@bufbuild/protobuf/codegenv2'
import {
  FileDescriptorProtoSchema,
  file_google_protobuf_wrappers,
  type StringValueSchema,
} from '@bufbuild/protobuf/wkt'

const TEXT = '.google.protobuf.StringValue'

const file = create(FileDescriptorProtoSchema, {
  name: 'greet.proto',
  package: 'greet',
  syntax: 'proto3',
  dependency: ['google/protobuf/wrappers.proto'],
  service: [{ name: 'GreetService', method: [{ name: 'Greet', inputType: TEXT, outputType: TEXT }] }],
})

type Greet = { methodKind: 'unary'; input: typeof StringValueSchema; output: typeof StringValueSchema }

export const GreetService = createFileRegistry(file, () => file_google_protobuf_wrappers).getService(
  'greet.GreetService',
) as GenService<{ greet: Greet }>
