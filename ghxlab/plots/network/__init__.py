"""The drawing of a heat network: where its parts lie, how a result colours them, and the diagrams along a route."""
