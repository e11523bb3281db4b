"""The paper's algorithm, step by step. Every value here comes from the kernels that method `paper` runs."""
