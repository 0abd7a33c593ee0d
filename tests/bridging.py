"""Puts a flaw into a logic, as a jumper across a contact would."""

from strilka.logic.expr import All, AnyOf, Needs, Not, Relay, Was, all_of, any_of


def bridge(logic, kind, role, contact, constant):
    """Makes a contact constant in the equations of every relay of one role."""
    found = []

    def rewrite(expr):
        if isinstance(expr, Relay | Was):
            relay = expr if isinstance(expr, Relay) else expr.relay
            found.append(relay.name.role)
            return constant if relay.name.role == contact else expr
        if isinstance(expr, All | AnyOf):
            return (all_of if isinstance(expr, All) else any_of)(map(rewrite, expr.terms))
        return Not(rewrite(expr.term)) if isinstance(expr, Not) else Needs(rewrite(expr.term), None)

    for relay, equation in list(logic.equations()):
        if relay.name[::2] == (kind, role):
            relay.equation = rewrite(equation)
    assert contact in found, f"no {kind} relay `{role}` reads `{contact}`"
    return logic
