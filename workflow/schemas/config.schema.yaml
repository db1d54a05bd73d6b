$schema: https://json-schema.org/draft/2020-12/schema
type: object
required: [network, samples]
additionalProperties: false
properties:
  network: {type: string, description: The interactions as downloaded.}
  samples: {type: string, description: The sample sheet.}
  gene_sets: {type: [string, "null"], default: null, description: A GMT file.}
  names:
    type: array
    items: {type: string}
    default: []
    description: Files that translate ids. By default, STRING's files beside the network.
  output: {type: string, default: results}
  threads: {type: integer, minimum: 1, default: 4}
  robustness: {type: integer, minimum: 0, default: 100}
  specificity: {type: integer, minimum: 0, default: 0}
  network_options: {type: object, default: {}}
  prize_options: {type: object, default: {}}
  forest_options:
    type: object
    default: {}
    propertyNames: {not: {enum: [robustness, specificity, threads, names, gene_sets]}}
