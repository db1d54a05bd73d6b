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
  network_options:
    type: object
    default: {}
    propertyNames:
      enum: [
        network_format, network_columns, network_separator, network_header, cost_column,
        score_column, score_max, conversion, min_score, species, physical, directed, encoding
      ]
  prize_options:
    type: object
    default: {}
    propertyNames:
      enum: [
        group, id_column, prize_column, fold_column, p_column, rank_column, group_column,
        table_separator, table_header, prize_from, max_p, min_fold, direction, top, encoding
      ]
  forest_options:
    type: object
    default: {}
    propertyNames:
      enum: [
        omega, lam, size, support, hub_penalty, hub_strength, roots, terminals, depth, ignore_case,
        min_matched, node_penalties, held_out, cost_noise, method, effort, time_limit, seed, eps,
        max_iter, reinforcement, noise, scheduler, encoding
      ]
