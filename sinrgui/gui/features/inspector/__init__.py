"""Why a link is in or out, and editing the solution by hand. Pages touch no widget, so a worker writes them."""
