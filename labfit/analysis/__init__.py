"""From a request to a record: plan, set up, solve, judge and rank."""
