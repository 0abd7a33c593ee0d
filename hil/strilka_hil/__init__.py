"""The simulated railway, its referee, and the rigs that test Strilka against it. Private."""
