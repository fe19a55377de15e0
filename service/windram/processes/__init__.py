"""What each command runs: the server, a worker, and the supervisor between them."""
