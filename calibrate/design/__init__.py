"""What a rule demands of a ship, and the steel that meets it."""
