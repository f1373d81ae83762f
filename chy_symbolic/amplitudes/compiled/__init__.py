"""The recursion of `batched` in machine code, which llvmlite compiles when it is first needed.

`numbers` has the types that turn arithmetic into instructions, and `machine` runs the functions of
`vertices` on them. That gives one loop for every process, which works through a table of
operations for a few events at a time. `table` writes that table from a plan.
"""
