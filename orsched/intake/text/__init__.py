"""Single cells and headers: words, numbers, times, dates and names."""
