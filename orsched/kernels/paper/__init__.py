"""The algorithm of Fei, Artiba and Chu. Operators take their random choices as arguments, so that they can be shown."""
