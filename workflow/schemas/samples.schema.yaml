$schema: https://json-schema.org/draft/2020-12/schema
type: object
required: [sample, table]
properties:
  sample: {type: string, pattern: '^\w[\w.+-]*$', description: Names its folder.}
  table: {type: string, minLength: 1, description: Its results.}
  layer: {type: string, description: A name for its omics layer if the sample has several rows.}
  weight: {type: string, pattern: '^(\d*\.?\d+)?$', description: The weight of its layer.}
  type: {enum: ["", gene, metabolite, drug], description: What its layer measures.}
  regulons: {type: string, description: A file of regulons for this table alone.}
  group: {type: string, description: The cluster or condition if the table has several.}
  bait: {type: string, description: The bait if the table is a pull-down.}
