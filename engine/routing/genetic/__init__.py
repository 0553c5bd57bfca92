"""The genetic methods of the papers: how each codes a plan, seeds its population and sets the shared loop."""
