"""The vital logic: Boolean equations written from the route table, and what evaluates them."""
