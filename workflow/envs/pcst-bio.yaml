channels: [conda-forge, nodefaults]
dependencies: [python>=3.11, pip, r-base>=4.1, r-igraph, r-reticulate]
