"""Several queues and their skills, and the demand that may be met in more than one way."""
