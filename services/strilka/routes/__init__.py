"""The route table, derived from the plan (RT-1 to RT-6)."""
