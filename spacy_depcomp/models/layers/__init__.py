"""The thinc layers that the default network is made of."""
