"""The paper's experiment: `paper` against `ga` on its 18 classes of generated days."""
