"""Playing a schedule, with the Timeline and Powers panels."""
