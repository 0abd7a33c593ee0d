"""The equations, one module for each kind of object.

`a.when(b & ~c)` reads "a is up when b is up and c is down"; `a.was` is `a` in the cycle before.
`Needs(x, cause)` is just `x`, with the reason that the operator is given when it is false.
At most one command comes in a cycle, which is what settles hostile requests (RT-9).
"""
