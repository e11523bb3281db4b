"""The algorithms, step by step. Every step here is taken by the code that the method itself runs."""
