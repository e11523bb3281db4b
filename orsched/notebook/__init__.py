"""The public functions beside `solve` and `learn`. Each imports what is slow only when it is called."""
