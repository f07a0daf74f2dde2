"""The HTTP client. It imports nothing of the service, so that it starts fast."""
