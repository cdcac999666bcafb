"""Other people's files. Each reader gives a `Part`, and `joining` makes one instance of the parts."""
