"""What a study, a trial and a request are, and how users write them. No I/O."""
