"""How late a plan may run when durations are only estimates, and the plan that expects to cost least."""
