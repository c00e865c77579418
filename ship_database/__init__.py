"""What a ship is, the readers of users' files, and the bundled fleet."""
