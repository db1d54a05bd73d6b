$schema: https://json-schema.org/draft/2020-12/schema
type: object
required: [sample, table]
properties:
  sample: {type: string, pattern: '^\w[\w.+-]*$', description: Names its folder.}
  table: {type: string, minLength: 1, description: Its results.}
  group: {type: string, description: The cluster or condition if the table has several.}
