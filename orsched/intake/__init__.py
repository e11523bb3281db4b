"""From a hospital's file, or a generator, to a day."""
