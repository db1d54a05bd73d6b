# This runs the synthetic example. Paths are relative to the folder that Snakemake works in.
network: data/example/network.tsv
samples: config/samples.tsv
gene_sets: data/example/gene_sets.gmt
output: results

robustness: 50
specificity: 0
joint: false # true also solves all samples together

# Flags of pcst-bio, with underscores.
network_options: {} # such as min_score: 0.7
prize_options: {} # such as max_p: 0.01, or regulons: collectri.csv
forest_options: {} # such as size: 100, or signed: true
figures: {} # further ones for each sample, such as core.pdf: {core: true, width: 85}
